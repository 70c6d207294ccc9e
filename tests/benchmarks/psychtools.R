# Write questionnaires from the R package psychTools (William Revelle) to the folder given, as
# NAME.items.csv (item, text, scale) and NAME.correlations.csv.
suppressMessages(library(psychTools))
folder <- commandArgs(trailingOnly = TRUE)[1]

export <- function(name, data, keys, texts, is_correlation = FALSE) {
  key <- stack(lapply(keys, function(items) sub("^-", "", items)))
  key <- key[!key$values %in% key$values[duplicated(key$values)], ]
  items <- key$values
  r <- if (is_correlation) data[items, items] else cor(data[items], use = "pairwise")
  table <- data.frame(item = items, text = texts[items], scale = key$ind)
  write.csv(table, file.path(folder, paste0(name, ".items.csv")), row.names = FALSE)
  write.csv(r, file.path(folder, paste0(name, ".correlations.csv")))
}
column <- function(dictionary, name) setNames(as.character(dictionary[[name]]), rownames(dictionary))

spi.texts <- column(spi.dictionary, "item")
export("bfi", bfi, bfi.keys, column(bfi.dictionary, "Item"))
export("spi-5", spi, spi.keys[1:5], spi.texts)
export("spi-27", spi, spi.keys[6:32], spi.texts)
export("spi-4-facets", spi, spi.keys[c(17:19, 20)], spi.texts)
export("spi-8-facets", spi, spi.keys[6:13], spi.texts)
export("spi-12-facets", spi, spi.keys[21:32], spi.texts)
export("peer-ratings", zola, zola.keys[33:40], column(zola.dictionary, "item"), TRUE)
export("adjectives", big5.100.adjectives, big5.adjectives.keys,
       column(bfi.adjectives.dictionary, "Item"))
export("geras", GERAS.items, GERAS.keys[1:6], column(GERAS.dictionary, "Item"))
moods <- setNames(gsub(".", " ", names(msqR), fixed = TRUE), names(msqR))
export("msq", msqR, msq.keys[c("aPA", "uNA", "uPA", "aNA", "Hostility", "Sadness")], moods)
export("epi", epi, epi.keys[c("N", "L", "Imp", "Soc")], column(epi.dictionary, "Content"))
