# Writes the R, SPSS and Stata files of test_formats.py. Run it in this folder, in a UTF-8 locale.
# Made with R 4.2, and Debian 12's haven, foreign, bit64 and data.table.
library(haven)

plain <- data.frame(id = 11:14, q1 = c(1, 2, NA, 5), q2 = c(4L, NA, 2L, 1L), q3 = c(2, 2, 3, 5))
wording <- c(id = "Number", q1 = "I plan.", q2 = "I tidy.", q3 = "I rest.")
with_labels <- function(labels) structure(plain, variable.labels = labels)

# Labels that are kept beside the columns, as foreign::read.spss keeps them.
labelled <- plain
for (name in names(plain)) attr(labelled[[name]], "label") <- wording[[name]]
write_sav(labelled, sav <- tempfile())
dropped <- renamed <- foreign::read.spss(sav, to.data.frame = TRUE)
dropped$id <- NULL
dropped$total <- 1:4
reordered <- with_labels(rev(wording))
listed <- with_labels(as.list(wording[-1]))
save(dropped, reordered, listed, file = "labels.rda")
names(renamed)[2:4] <- c("a", "b", "c")
saveRDS(renamed, "labels_renamed.rds")
saveRDS(with_labels(unname(wording[-1])), "labels_too_few.rds")

# Tables of every shape.
shapes <- plain["id"]
shapes$scaled <- structure(scale(c(1, 3, NA, 5)), label = "I plan.")
shapes$named <- cbind(a = plain$q1, b = plain$q2)
shapes$bare <- cbind(plain$q2, 4:1)
shapes$inner <- labelled[c("q1", "q2")]
shapes$means <- tapply(plain$q3, plain$id, mean)
shapes$list <- list(1, 2:3, NULL, "a")
shapes$clock <- as.POSIXlt(rep("2024-03-01", 4))
answers <- as.matrix(plain[-1])
sides <- list(letters[1:4], colnames(answers))
named_sides <- structure(answers, dimnames = setNames(sides, c("person", "item")))
same_sides <- structure(answers, dimnames = setNames(sides, c("", "")))
one_side <- structure(answers, dimnames = list(person = NULL, item = sides[[2]]))
named_size <- array(answers, c(people = 4, items = 3), sides)
tibble <- tibble::as_tibble(plain[-1])
data_table <- data.table::as.data.table(plain[-1])
empty <- data.frame()
save(shapes, named_sides, same_sides, one_side, named_size, tibble, data_table, empty,
     file = "shapes.rda")

# Columns whose storage is not their meaning.
codes <- c(Never = 1, Unsure = 8)
kinds <- tibble::tibble(
  long = bit64::as.integer64(c("1", "2", NA, "5")),
  long_id = bit64::as.integer64(c("9007199254740993", "2", NA, "5")),
  factor = factor(c(10, 20, NA, 5)),
  factor_with_na = addNA(factor(c("NA", "b", NA, "a"))),
  logical = c(TRUE, FALSE, NA, TRUE),
  text = as.character(c(1L, 2L, NA, 5L)),
  day = as.Date("1970-01-01") + c(1, 2, NA, 5),
  time = as.POSIXct("1970-01-01", tz = "UTC") + c(1, 2, Inf, 5),
  tagged = labelled(c(1, 2, tagged_na("a"), 5), c(codes, Refused = tagged_na("a"))),
  declared = labelled_spss(c(1, 9, -1, 5), codes, na_values = 9, na_range = c(-Inf, 0)),
  declared_text = labelled_spss(c("1", "9", "99", "5"), c(Never = "1", Unsure = "8"), c("9", "99")),
  foreign = structure(c(1, 2, NA, 5), value.labels = codes),
  hmisc = structure(c(1L, 2L, NA, 5L), label = c(hmisc = "I plan."), class = "labelled"),
  no_label = structure(c(1, 2, NA, 5), label = NA_character_),
  empty_label = structure(c(1, 2, NA, 5), label = character())
)
saveRDS(kinds, "kinds.rds")
write_sav(kinds[c("day", "declared", "declared_text")], "kinds.sav")
write_dta(kinds[c("day", "tagged")], "kinds.dta")

# Text that R does not mark with an encoding.
unmarked <- function(encoding) rawToChar(iconv("Я сплю", "UTF-8", encoding, toRaw = TRUE)[[1]])
saveRDS(with_labels(c(q1 = unmarked("UTF-8"))), "utf8.rds")
saveRDS(with_labels(c(q1 = unmarked("CP1251"))), "cp1251.rds", version = 2)
