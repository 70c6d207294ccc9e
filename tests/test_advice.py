"""Advice works where it is given: every option that a message names is followed as printed."""

import argparse
import ast
import json
import re
import shlex
import shutil
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from statsmodels.multivariate.factor import Factor, rotate_factors

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.checks.config import KEYS
from fa_rotations_priorimax.cli.app import _explanation, build_parser
from fa_rotations_priorimax.core.spelling import FLAG_NAMES, spelled
from fa_rotations_priorimax.hosts import semopy
from fa_rotations_priorimax.report import terminal

from .files.test_habits import TRUE_PHI, factanal
from .simulated import ratings
from .test_settled import study

PRINTED, LEAVE_OUT = "the value in the message", "leave it out"


@dataclass
class Case:
    """What a message ``says`` in the source, the option that it names, and who gives it for what.

    ``value`` is the user's, where the message prints none. ``then`` is another entry that it names.
    """

    says: str
    option: str
    value: object
    given: dict
    entries: list
    then: str = ""


def case(says, option, value, entries, then="", **given):
    return Case(says, option, value, {**USUAL, **given}, entries, then)


# An entry is a command line, a source of data in scale.toml, or a call with the options as **o.
USUAL = {"data": "clean.csv", "items": "items.csv", "prior": "prior.csv", "loadings": "varimax.csv"}
COMMAND = "priorimax analyse {data} --items={items} --prior={prior} --permutations 0"
ROTATE = COMMAND.replace("analyse", "rotate")
CONFIRM = "priorimax confirm {data} --items={items}"
RANK = "priorimax rank {loadings} --items={items} --prior={prior}"
RANK_DATA = f"{RANK} --correlations {{data}}"
COLUMNS, ITEMS = "priorimax columns {data}", "priorimax items {items}"
ANALYSE = "fp.analyse(data, items, prior, permutations=0, **o)"
COUNT, FIT = "fp.count_factors(data, items, prior, **o)", "fp.confirm(data, items, **o)"
ANALYSES = [COMMAND, ROTATE, ANALYSE]
REPORTS = [*ANALYSES, CONFIRM, FIT]
READERS = [*REPORTS, RANK_DATA, "responses", COUNT]
UNLISTED = [COMMAND, ANALYSE, COUNT, COLUMNS]
SEMOPY = "semopy.explore_cfa_model(table(data), rotation='varimax', factors=2, **o)"
EXTRACT = "fp.extraction.extract(table(data), **o)"
ON_NUMBERS = [
    EXTRACT,
    SEMOPY,
    "fp.bootstrap(table(data), 2, 'varimax', n_resamples=2, **o)",
    "fp.rank_rotations(table(data), prior, 2, methods=['varimax'], **o)",
    "fp.score(loadings, prior, correlations=table(data), **o)",
    "fp.rank([loadings], prior, correlations=table(data), **o)",
    "fp.priors.from_correlation(table(data), **o)",
    "fp.plots.criteria(table(data), **o)",
    *(
        f"fp.extraction.{name}(table(data), **o)"
        for name in ("correlate", "adequacy", "dimensions")
    ),
]
OF_LOADINGS = [
    RANK,
    "loadings",
    "fp.confirm(data, items, loadings, **o)",
    "fp.read_solutions(loadings, **o)",
    "fp.rotate(loadings, 'varimax', **o)",
    "fp.rank_rotations(loadings, prior, methods=['varimax'], **o)",
    *(f"fp.{name}(loadings, prior, **o)" for name in ("score", "rank", "diagnose")),
    "fp.permutation_test(loadings, prior, 9, **o)",
]
ESTIMATOR = "fp.FactorAnalyzer(o.pop('factors', 2), prior=prior, **o).fit(table(data))"
ROTATOR = "fp.Rotator(o.pop('rotation'), prior=prior, **o).fit(unrotated(data))"
ROTATORS = [*ANALYSES, "responses", ESTIMATOR]
PERMUTE = "fp.permutation_test({}, prior, 9, **o)"
UNNAMED = "Factor(None, 2, table(data).to_numpy(), {}).fit().rotate('priorimax', prior=prior)"
MATRIX = {"data": "matrix.csv", "sample_size": 400}
NO_KEY, BARE = {"items": "unkeyed.csv"}, {"items": None, "prior": None}
FIVE = {"items": None, "factors": 5, "rotation": "priorimax"}
PRINCIPAL = {"data": "blanks.csv", "method": "principal", "impute": "pairwise"}
WORDS = "zilch|some|heaps|loads|oodles"

# fmt: off
CASES = [
    # Reading the answers.
    case("Pairwise correlations use every", "pairwise", PRINTED,
         [*ANALYSES, RANK_DATA, "responses", COUNT, *ON_NUMBERS], data="blanks.csv"),
    case("rows can be used", "pairwise", PRINTED, [COMMAND, EXTRACT], data="sparse.csv"),
    case("The fewest answered", "drop", "q0", [CONFIRM, FIT], data="seldom.csv"),
    case("if it means no answer, pass", "missing", PRINTED, [*READERS, SEMOPY], data="code.csv"),
    case("If it is a real answer", "answers", PRINTED, [*READERS, SEMOPY], data="rare.csv"),
    case("there is a gap between", "answers", "1|2|3|6", READERS, data="gap.csv"),
    case("are out of order", "answers", PRINTED, READERS, data="labelled.dta"),
    case("is never guessed", "answers", WORDS, READERS, data="words.csv"),
    case("is not a number or a step", "missing", "oops", READERS, data="slip.csv"),
    case("contradict the order", "answers", WORDS, [COMMAND, FIT], data="categories.parquet"),
    case("was not used: no item", "answers", LEAVE_OUT, [COMMAND, FIT], answers="a|b"),
    case("write out every answer", "answers", "1|2|3|4|5", [COMMAND], answers="1|...|5"),
    case("is not among those of", "answers", LEAVE_OUT, [COMMAND], data="half.csv",
         answers="1|2|3|4|5|a"),
    case("If an end is wrong", "answers", "1|2|3|4|5|6", ANALYSES, data="high.csv",
         items="marked.csv"),
    case("name its encoding", "encoding", "cp1251", [*READERS, COLUMNS], data="russian.csv"),
    case("name its encoding", "encoding", "cp1251", OF_LOADINGS, loadings="russian_varimax.csv"),
    case("name its encoding", "encoding", "cp1251", [COMMAND, RANK, "loadings", ESTIMATOR,
         "fp.score(loadings, prior, **o)"], prior="russian_prior.csv"),
    case("name its encoding", "encoding", "cp1251", [ITEMS, "fp.vet_items(items, **o)"],
         items="russian_items.csv"),
    # Columns and people.
    case("holds several batteries", "battery", PRINTED, [*UNLISTED, RANK_DATA], data="two.csv",
         **BARE),
    case("holds several batteries", "battery", PRINTED, [COMMAND, "responses"], items="redcap.csv",
         prior=None),
    case("A list of items or a prior picks", "battery", LEAVE_OUT, READERS, battery="1"),
    case("cannot be told from", "items", "three.csv", [COMMAND, ANALYSE, COUNT],
         data="unlike.csv", answers=WORDS, **BARE),
    case("cannot be told from", "items", "three.csv", [COLUMNS], COMMAND, data="unlike.csv",
         answers=WORDS, **BARE),
    case("edit use_as_item", "items", "items.csv", UNLISTED, COMMAND, data="doubtful.csv", **BARE),
    case("to take the IDs from", "id", "who", [*REPORTS, COLUMNS, "responses"], data="ids.csv",
         id="x"),
    case("cannot hold the IDs", "id", LEAVE_OUT, [COMMAND, FIT], id="q0"),
    case("has no respondents", "id", LEAVE_OUT, [COMMAND, FIT], **MATRIX, id="q0"),
    case("is headed as IDs but repeats", "id", "id", REPORTS, data="repeats.csv"),
    case("instead, use", "id", "respondent_id", ANALYSES, data="two_ids.csv"),
    case("but already in line", "recoded", PRINTED, [*REPORTS, "responses"], items="marked.csv"),
    case("but already in line", "recoded", PRINTED, ["correlations"], items="marked.csv", **MATRIX),
    case("but already in line", "recoded", PRINTED, ["loadings"], items="marked.csv",
         sample_size=400),
    case("The answers cannot show whether", "recoded", PRINTED, REPORTS, items="all_marked.csv"),
    # Holding rows out.
    case("hides the rows", "holdout", 0.5, ANALYSES, sealed=True),
    case("hides the rows", "sealed", LEAVE_OUT, [COMMAND], sealed=True),
    case("leaves too few rows", "holdout", 0.5, ANALYSES, holdout=0.01),
    case("There is no model to confirm", "holdout", PRINTED, [CONFIRM, FIT], COMMAND, **NO_KEY),
    case("let analyse hold some out", "holdout", PRINTED,
         ["fp.confirm(data, model=fp.analyse(data, items))"], ANALYSE),
    case("pass the analysis as", "halves", "halves.csv",
         ["fp.confirm(data, model=halved(data), **o)"]),
    # Matrices, and the number of factors.
    case("Give its", "sample_size", 400, [COMMAND, ROTATE], data="matrix.csv"),
    case("matrix needs its sample size", "sample_size", 400, [CONFIRM, FIT], data="matrix.csv"),
    case("Parallel analysis needs the sample", "sample_size", 400, [*ANALYSES, "correlations",
         EXTRACT,
         "fp.extraction.parallel_analysis(table(data), **o)"], data="matrix.csv", **NO_KEY),
    case("to know how noisy", "sample_size", 400, [*ANALYSES, "correlations", ESTIMATOR],
         data="matrix.csv", assisted=True),
    case("there is no telling", "sample_size", 400, [COUNT], data="weak.csv"),
    case("taken to hold Pearson", "correlation", PRINTED, ANALYSES, **MATRIX),
    case("MAP test finds no factor either", "factors", 1, ANALYSES, data="noise.csv",
         sample_size=400, correlation="polychoric", **NO_KEY),
    case("Coherence finds no factor (none)", "factors", 1, [*ANALYSES, "correlations"],
         data="noise.csv", sample_size=400, factors="coherence"),
    case("--factors coherence (", "factors", PRINTED, [COMMAND, ANALYSE], factors=3, **NO_KEY),
    case("Given loadings settle", "factors", LEAVE_OUT, ["loadings"], factors=3),
    case("can steady them", "assisted", PRINTED, ANALYSES, data="small.csv"),
    case("can steady them", "assisted", PRINTED, [COMMAND], data="small.csv", extraction="pca",
         correlation="polychoric", preset="spss", bootstrap=2),
    case("finds the scales best", "factors assisted", PRINTED, ANALYSES, data="small.csv",
         **NO_KEY),
    # Rotations.
    case("Do not build scales", "rotation", PRINTED, [ROTATE, "responses", ESTIMATOR],
         data="12.csv", prior="12_prior.csv", **FIVE),
    case("does not settle the rotation: ", "rotation", PRINTED, [ROTATE, ESTIMATOR], data="16.csv",
         prior="16_prior.csv", **FIVE),
    case("Both seek simple", "rotation", PRINTED, [ROTATE], data="12.csv", prior="12_prior.csv",
         **FIVE),
    case("reached the best one", "starts", 800, [ESTIMATOR], data="rough.csv",
         prior="rough_prior.csv", **FIVE | {"factors": 6}),
    case("and so understates", "rotation", PRINTED, ANALYSES, rotation="equamax_obl"),
    case("to use it regardless", "weight", 0.5, [*ROTATORS, ROTATOR], prior="unrelated.csv",
         rotation="priorimax_simple"),
    case("more iterations", "max_iter", 500, ["fp.rotate(unrotated(data), 'oblimin', **o)"],
         max_iter=1),
    case("Target rotation needs", "target", [[np.nan, 0]] * 6 + [[0, np.nan]] * 6, [COMMAND,
         ESTIMATOR], "fp.rotate(loadings, **o)", rotation="target", **NO_KEY),
    case("is the paper's method", "optimizer", LEAVE_OUT,
         ["fp.rotate(loadings, prior=prior, oblique=True, **o)"], optimizer="cobyqa"),
    case("A prior is needed", "prior", "prior.csv", ["fp.rotate(loadings, prior=prior)"],
         prior=None),
    case("and not in rotation_kwargs", "prior", "prior.csv", [
         "fp.analyse(data, prior=prior, rotation_kwargs={} if prior else {'prior': 1})",
         "fp.bootstrap(table(data), 2, prior=prior, n_resamples=2, "
         "rotation_kwargs={} if prior else {'prior': 1})"], prior=None),
    case("sit at a maximum", "rotation", PRINTED,
         [PERMUTE.format("fp.rotate(unrotated(data), prior=prior).loadings")]),
    case("the test's search gives", "rotation", PRINTED,
         [PERMUTE.format("fp.rotate(unrotated(data), prior='unrelated.csv')")]),
    case("its ω is circular", "assisted", PRINTED,
         [PERMUTE.format("fp.extraction.extract(table(data), 2, prior=prior)")], ANALYSE),
    # Files of loadings.
    case("does not say how it was rotated", "orthogonal", PRINTED, OF_LOADINGS,
         loadings="plain.csv"),
    case("does not say how it was rotated", "phi", "phi.csv", OF_LOADINGS, loadings="plain.csv"),
    case("To score it", "phi", "phi.csv", OF_LOADINGS, loadings="oblimin.csv"),
    case("To score it", "orthogonal", PRINTED, [RANK, "loadings"], loadings="oblimin.csv"),
    case("ranking this file alone", "phi", "phi.csv", [RANK.replace("rank", "rank varimax.csv")],
         RANK, loadings="oblimin.csv"),
    case("beside it, or give them", "phi", "old/loadings_phi.csv", OF_LOADINGS,
         loadings="saved.csv"),
    case("this is a structure matrix", "orthogonal", PRINTED, OF_LOADINGS,
         loadings="structure.csv"),
    case("a blank is not a zero", "blanks_as_zero", PRINTED, OF_LOADINGS,
         loadings="cut_varimax.csv"),
    case("Refit with psych", "phi", "true_phi.csv", ["priorimax rank {loadings} --prior={prior}",
         "fp.read_solutions(loadings, **o)"], loadings="factanal.txt", prior="nine.csv",
         blanks_as_zero=True),
    # Priors.
    case("was not trained on", "encoder", PRINTED, [COMMAND, ITEMS, COUNT,
         "fp.vet_items(items, **o)"], items="german.csv", prior=None, encoder="mpnet"),
    case("or choose another name", "overwrite", PRINTED,
         ["fp.priors.save(fp.priors.load(prior), prior, **o)"]),
    case("takes no n_clusters", "method", PRINTED,
         ["fp.priors.from_clusters(prior, n_clusters=2, **o)"], method="affinity_propagation"),
    case("A method in rotation_kwargs", "rotation", "varimax", [ESTIMATOR.replace(
         "**o", "rotation_kwargs=None if o else {'method': 'varimax'}, **o")]),
    # Where results go.
    case("or name another file", "overwrite", True, [COLUMNS], out="items.csv"),
    case("To save the list", "out", "list.csv", [COLUMNS]),
    case("For a heatmap", "out", "pool", [ITEMS], items="german.csv"),
    case("or name another folder", "overwrite", True, [ITEMS], items="german.csv", out="vetted"),
    case("one of this command's inputs", "out", "new", [COMMAND, CONFIRM],
         items="old/items_used.csv", out="old"),
    case("or choose another folder", "overwrite", True, [COMMAND, CONFIRM,
         "fp.report.save(fp.analyse(data), o.pop('out'), **o)"], out="old"),
    case("is for the responses in", "correlations", "clean.csv", [RANK], pairwise=True),
    case("For the report's value", "prior", PRINTED,
         ["priorimax rank old/loadings.csv --prior={prior}"], prior="unrelated.csv"),
    case("For the report's value", "tau_weight", PRINTED,
         ["priorimax rank old/loadings.csv --prior={prior}"], tau_weight=0.9),
    # The hosts.
    case("and make up none", "impute", PRINTED, [ESTIMATOR], data="blanks.csv"),
    case("They need method", "impute method", PRINTED, [ESTIMATOR], data="blanks.csv",
         method="principal"),
    case("needs complete responses", "method", "minres", [ESTIMATOR], **PRINCIPAL),
    case("needs complete responses", "impute", "drop", [ESTIMATOR], **PRINCIPAL),
    case("For a rotation's options", "rotation_kwargs", {"power": 3},
         ["fp.FactorAnalyzer(2, **o or {'power': 3}).fit(table(data))"]),
    case("and the default bounds", "assisted", LEAVE_OUT, [ESTIMATOR], method="principal",
         assisted=True),
    case("and the default bounds", "method", PRINTED, [ESTIMATOR], method="principal",
         assisted=True),
    case("to say so", "is_corr_matrix", PRINTED, [ESTIMATOR], data="matrix.csv"),
    case("cannot take the missing answers", "rows", PRINTED,
         ["semopy.explore_cfa_model(table(data))"], SEMOPY, data="blanks.csv"),
    case("give Factor pairwise", "corr", "", ["Factor(table(data), 2).fit()"],
         "Factor(n_factor=2, corr=table(data).corr()).fit()", data="blanks.csv"),
    case("matrix to Factor as", "corr", "", ["Factor(table(data), 2).fit()"],
         "Factor(n_factor=2, corr=table(data)).fit()", data="matrix.csv"),
    case("Factor a DataFrame or", "corr endog_names", "", [UNNAMED.format("")],
         UNNAMED.format("endog_names=list(table(data))"), data="matrix.csv"),
    case("takes its options by name", "prior oblique", "prior.csv",
         ["rotate_factors(unrotated(data), 'priorimax', prior)"],
         "rotate_factors(unrotated(data), 'priorimax', prior=prior, oblique=True)"),
]
# fmt: on


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """A folder with one clean study, and with each thing that can be wrong with it."""
    home, names = tmp_path_factory.mktemp("advice"), [f"q{k}" for k in range(12)]
    rng, scales = np.random.default_rng(0), pd.Series(np.repeat(["a", "b"], 6), names)
    clean = pd.DataFrame(np.asarray(ratings()), columns=names).astype(int)
    words, rows = dict(enumerate(WORDS.split("|"), 1)), np.arange(len(clean))

    def with_cell(table, value):
        return table.assign(q0=[value, *table["q0"][1:]])

    for name, table in {
        "clean": clean,
        "small": clean[:60],
        "blanks": clean.mask(rng.random(clean.shape) < 0.05),
        "sparse": clean.mask(rows[:, None] % 12 == np.arange(12)),
        "seldom": clean.assign(q0=clean["q0"][:8]),
        "code": with_cell(clean, -99),
        "rare": with_cell(clean - 3, 3),
        "gap": clean.replace({4: 6, 5: 6}),
        "high": (clean + 1).assign(**(7 - clean[["q0", "q1", "q6", "q7"]])),
        "half": with_cell(clean, 2.5),
        "slip": with_cell(clean, "oops"),
        "words": clean.replace(words),
        "two": clean.join(clean.replace(dict(enumerate("abcde", 1))).add_prefix("other_")),
        "unlike": clean[["q0", "q1"]].join(clean["q2"].map(words)),
        "doubtful": clean.assign(q12=rng.integers(1, 6, len(clean))),
        "ids": clean.assign(who=rows),
        "repeats": clean.assign(id=rows // 4),
        "two_ids": clean.assign(id=rows, respondent_id=rows + 1000),
        "12": study(12)[0],
        "16": study(16)[0],
        "rough": study(0, 6, 3, 0.8)[0],
    }.items():
        table.to_csv(home / f"{name}.csv", index=False)
    labels = {1: "Never", 2: "Rarely", 3: "Often", 4: "Sometimes", 5: "Always"}
    swapped = clean.replace({3: 4, 4: 3})
    swapped.to_stata(
        home / "labelled.dta", write_index=False, value_labels=dict.fromkeys(names, labels)
    )
    order = pd.CategoricalDtype([words[k] for k in (1, 4, 3, 2, 5)], ordered=True)
    clean.replace(words).astype(order).to_parquet(home / "categories.parquet")

    oblique = fp.rotate(fp.extraction.extract(clean, 2), "oblimin")
    pattern, prior = oblique.to_frame().round(3), fp.priors.from_groups(scales)
    items = scales.to_frame("scale").rename_axis("item")
    german = [f"Ich bin heute sehr müde und möchte {k} Stunden schlafen." for k in range(12)]
    for name, table in {
        "items": items,
        "unkeyed": items[[]],
        "three": items[:3],
        "marked": items.assign(reverse=["yes", "yes", *["no"] * 4] * 2),
        "all_marked": items.assign(reverse=["yes"] * 6 + ["no"] * 6),
        "german": items.assign(text=german),
        "prior": prior,
        "unrelated": fp.priors.from_groups(pd.Series(list("abc") * 4, names)),
        "12_prior": study(12)[1],
        "16_prior": study(16)[1],
        "rough_prior": study(0, 6, 3, 0.8)[1],
        "matrix": clean.corr(),
        "weak": 0.85 * np.eye(12) + 0.15 * clean.corr(),
        "noise": 0.98 * np.eye(12) + 0.02 * clean.corr(),
        "phi": pd.DataFrame(oblique.phi, pattern.columns, pattern.columns),
        "cut_varimax": pattern.where(pattern.abs() > 0.3),
        **dict.fromkeys(("varimax", "plain", "oblimin", "structure"), pattern),
    }.items():
        table.to_csv(home / f"{name}.csv")
    clean.assign(город="Москва").to_csv(home / "russian.csv", index=False, encoding="cp1251")
    for name, table in {"varimax": pattern, "prior": prior}.items():
        table.to_csv(home / f"russian_{name}.csv", index_label="пункт", encoding="cp1251")
    russian = items.assign(text=[f"I sleep {k} hours." for k in range(12)], note="пункт")
    russian.to_csv(home / "russian_items.csv", encoding="cp1251")
    analysis = fp.analyse(home / "clean.csv", items, prior, permutations=0, holdout=0.5)
    fp.report.save(analysis, home / "old")
    shutil.copy(home / "old/loadings.csv", home / "saved.csv")
    shutil.copy(home / "old/halves.csv", home)
    (home / "factanal.txt").write_text(factanal(0, TRUE_PHI))
    given = fp.plugin.as_solution(
        home / "factanal.txt", blanks_as_zero=True, phi=TRUE_PHI
    ).to_frame()
    pd.DataFrame(TRUE_PHI, given.columns, given.columns).to_csv(home / "true_phi.csv")
    fp.priors.from_groups(given.abs().idxmax(axis=1)).to_csv(home / "nine.csv")
    fields = {"Form Name": scales, "Field Type": "radio", "Field Label": russian["text"]}
    choices = {"Choices, Calculations, OR Slider Labels": "1, a | 2, b | 3, c | 4, d | 5, e"}
    pd.DataFrame(fields | choices).to_csv(home / "redcap.csv", index_label="Variable / Field Name")
    (home / "vetted").mkdir()
    (home / "vetted/vetting.csv").touch()
    (home / "foreign").mkdir()
    (home / "foreign/report.docx").write_text("mine")
    return home


@pytest.fixture
def inside(files, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(files, tmp_path / "files"))


def table(data):
    if not isinstance(data, str):
        return data
    frame = pd.read_csv(data)
    return frame.set_index(frame.columns[0]) if frame.columns[0].startswith("Unnamed") else frame


HELPERS = {
    "table": table,
    "unrotated": lambda data: fp.extraction.extract(table(data), 2).loadings,
    "halved": lambda data: fp.analyse(data, "items.csv", holdout=0.5),
    **{"fp": fp, "semopy": semopy, "Factor": Factor, "rotate_factors": rotate_factors},
}
# The functions to which a message may send the user, and the input that each prepares.
PREPARES = {"plugin.as_solution": "loadings", "priors.load": "prior"}


def run(cli, entry, given, typed=""):
    """Return whether an entry worked, and all that it said. ``typed`` is added as it stands."""
    given = {name: value for name, value in given.items() if value is not LEAVE_OUT}
    inputs = {name: given.pop(name, None) for name in USUAL}
    if entry.startswith("priorimax"):
        words = [word for word in entry.format(**inputs).split()[1:] if not word.endswith("=None")]
        for name, value in given.items():
            words.append(f"--{name.replace('_', '-')}{'' if value is True else f'={value}'}")
        done = cli(*words, *shlex.split(typed))
    elif entry.isalpha():
        source = inputs["loadings" if entry == "loadings" else "data"]
        given |= {entry: source, "items": inputs["items"], "prior": inputs["prior"]}
        given |= {"min_reliability" if inputs["items"] == "marked.csv" else "min_omega": 0}
        keys = [f"{key} = {json.dumps(value)}" for key, value in given.items() if value is not None]
        Path("scale.toml").write_text("\n".join(["[scales.s]", *keys, typed]))
        done = cli("check")
    else:
        return call(entry, {**HELPERS, **inputs, "o": given})
    return done.status < 2, " ".join((done.err + done.out).split())


def call(entry, names):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = eval(entry, names)
        except fp.InputError as error:
            return False, " ".join(str(error).split())
    said = [str(warning.message) for warning in caught]
    if isinstance(result, fp.Analysis):
        said.append(terminal.analysis_text(result))
    elif isinstance(result, fp.types.Confirmation):
        said.append(terminal.confirmation_text(result))
    elif isinstance(result, pd.DataFrame) and "problem" in result and result["problem"].any():
        return False, " ".join(result["problem"].dropna())
    return True, " ".join(" ".join(said).split())


def follow(message, entry, option, value, given):
    """Do as the message says. Change ``given``, or return the words to type."""
    flag = f"--{option.replace('_', '-')}"
    on_line = re.search(rf'{flag}(?![\w-])([ =](?:"[^"]+"|[^\s(`]*[^\s(`.,)]))?', message)
    if value is LEAVE_OUT:
        assert on_line or option in message
        given[option] = LEAVE_OUT
    elif entry.isalpha():
        printed = re.search(
            rf"(?:the key {option}|({option} = \S+(?: \S+?)*?)) in scale.toml", message
        )
        assert printed, message
        given[option] = LEAVE_OUT if value is PRINTED else value
        return printed[1] if value is PRINTED else ""
    elif entry.startswith("priorimax") and on_line:
        given[option] = LEAVE_OUT if value is PRINTED else value
        if value is PRINTED:
            return flag if KEYS.get(option) is bool else on_line[0]
    else:
        _follow_in_python(message, option, value, given, on_line)
    return ""


def _follow_in_python(message, option, value, given, on_line):
    own = next((name for name, flag in FLAG_NAMES.items() if flag == option), option)
    literal = r"""True|False|None|'\w+'|"\w+"|[\d.]*\d"""
    keyword = re.search(rf"\b({option}|{own})=({literal})?(?: in fp\.([\w.]+) \(pass)?", message)
    nested = re.search(rf"'({own})' in rotation_kwargs", message)
    assert keyword or nested or on_line, message
    if value is PRINTED:
        value = (
            ast.literal_eval(keyword[2]) if keyword and keyword[2] else on_line[1][1:].strip('"')
        )
    if nested:
        given["rotation_kwargs"] = {nested[1]: value}
    elif keyword and keyword[3]:
        name = PREPARES.get(keyword[3], "data")
        source = given[name] if name != "data" else table(given[name])
        given[name] = eval(f"fp.{keyword[3]}")(source, **{keyword[1]: value})
    else:
        given[keyword[1] if keyword else option] = value


@pytest.mark.slow
@pytest.mark.filterwarnings("always")
@pytest.mark.usefixtures("installed")
@pytest.mark.parametrize(
    ("case", "entry"),
    [pytest.param(c, e, id=f"{c.says}: {c.option}: {e[:32]}") for c in CASES for e in c.entries],
)
def test_following_the_advice_ends_the_message(case, entry, cli, inside):
    before = run(cli, entry, case.given)[1]
    assert case.says in before, before
    given, entry = dict(case.given), case.then or entry
    message = before[max(0, before.index(case.says) - 120) :]
    typed = [follow(message, entry, option, case.value, given) for option in case.option.split()]
    worked, after = run(cli, entry, given, " ".join(typed))
    assert worked, after
    assert case.says not in after, after


@pytest.mark.slow
@pytest.mark.parametrize(
    ("entry", "given", "says", "refused"),
    [
        *(
            (e, {"items": "redcap.csv"}, "List the items", "battery 1|battery =")
            for e in (ITEMS, RANK)
        ),
        ("correlations", {"items": "redcap.csv", **MATRIX}, "List the items", "battery ="),
        (CONFIRM, {**MATRIX, **NO_KEY}, "no model to confirm", "holdout"),
        (CONFIRM, {"halves": "russian.csv"}, "Save it as UTF-8.", "--encoding"),
        ("priorimax check russian.csv", {}, "Save it as UTF-8.", "--encoding"),
        (COMMAND, {"data": "matrix.csv", **NO_KEY}, "needs the sample size", "--factors"),
        (
            "fp.extraction.correlate([[1, 2, 3], [3, 1, 2]], pairwise=True)",
            {},
            "Only 2",
            "pairwise",
        ),
        (RANK, {"loadings": "structure.csv", "phi": "phi.csv"}, "structure matrix", "orthogonal"),
        (COMMAND, {"out": "foreign"}, "not from an earlier analysis", "overwrite"),
    ],
)
def test_an_option_that_would_not_help_is_not_named(entry, given, says, refused, cli, inside):
    worked, message = run(cli, entry, USUAL | given)
    assert not worked
    assert says in message
    assert not re.search(refused, message)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "scale_file"),
    [
        ("check", None),
        ("check vetted", None),
        ("check scale.toml", "version = 1"),
        ("check", "[scales.s]\nresponses = 'clean.csv'\nprior = 'prior.csv'"),
        ("check", "[scales.s]\nresponses = 'clean.csv'\nprior = 'prior.csv'\nmin_omega = 0"),
    ],
)
def test_the_commands_that_the_check_advises(command, scale_file, cli, inside):
    if scale_file:
        Path("scale.toml").write_text(scale_file)
    before = cli(command)
    message = " ".join((before.out + before.err).split())
    for key in re.findall(r"add (\w+ = \w+) to the scale's table", message):
        Path("scale.toml").write_text(f"{scale_file}\n{key}")
    advised = re.search("`priorimax (check .*?)`", message)
    assert cli(advised[1]).status == 0
    after = cli("check example.toml" if "example" in advised[1] else command)
    assert advised[0] not in " ".join((after.out + after.err).split())


def test_only_a_command_with_jobs_is_told_to_use_fewer():
    for line, has_jobs in (("analyse a", True), ("check", True), ("rank a", False)):
        message = _explanation(MemoryError(), build_parser().parse_args(line.split()))
        assert ("--jobs" in message) == has_jobs


@pytest.mark.parametrize("value", [[-9], [-0.5], [-1e-05], [-1, 0, 1]])
def test_a_negative_value_is_not_taken_for_a_flag(value):
    args = build_parser().parse_args(["analyse", "a", *shlex.split(spelled("missing", value))])
    assert [float(code) for code in args.missing[0].split(",")] == value


FLAG = r"(?<![\w-])--[a-z][a-z-]+"
# What is named in the source and has no case above, by the reason.
WITHOUT_A_CASE = {
    "It has a test of its own, in this file, hosts/test_faults.py or another": """
        miscoded_rows._accident:missing
        config._scale_tables:init locating.locate:init runner._advice:item_rules
        baseline.UPDATE:update_baseline app._explanation:jobs faults.warn_of_factor_analyzer:kappa
        faults.warn_of_factor_analyzer:normalize recommended.from_recommended_encoder:encoder""",
    "It is part of, or the same as, advice that a case follows": """
        group_members._too_few:pairwise group_members._too_few:drop
        columns._ITEMS:items doubts.REMEDY:out updating._changes:item_rules
        reported_omega.other_omega:centre reported_omega.other_omega:encoder
        reported_omega.other_omega:items clusters._affinity_propagation:method""",
    "More starts are worth a try, and promise no cure": """
        determinacy.warn_if_unconverged:starts
        permutation._warn_of_mismatch:rotation_kwargs""",
    "It is another program's option, or no advice": """
        arrays._numbers:index_col arrays._numbers:ordered fit_steps.fit_analyzer:transform
        numpy_prints._NUMBERS:dtype numpy_prints._NUMBERS:shape efatools.find:rotation
        factanal.find:rotation options.add_output_options:out ranking_file.read_ranking:out
        demo._NEXT:items demo._NEXT:out""",
}


def named_in_source():
    """Yield each function or constant of the package, with its texts and the options they name."""
    for path in sorted(Path(fp.__file__).parent.rglob("*.py")):
        tops = ast.parse(path.read_text("utf-8")).body
        for top in (n for t in tops for n in (t.body if isinstance(t, ast.ClassDef) else [t])):
            nodes = list(ast.walk(top))
            docs = [node.value for node in nodes if isinstance(node, ast.Expr)]
            texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in docs]
            prose = [text for text in texts if isinstance(text, str) and " " in text]
            calls = [
                n for n in nodes if isinstance(n, ast.Call) and ast.unparse(n.func) == "spelled"
            ]
            settings = [
                call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)
            ]
            text = "\n".join([*prose, *(spelled(name).split()[0] for name in settings)])
            names = {*re.findall(FLAG, text), *re.findall(r"\b([a-z_]{2,})=", text)}
            names |= set(re.findall(r"\b(\w{2,}) = ", text)) & KEYS.keys()
            name = getattr(top, "name", None) or ast.unparse(top).split()[0]
            options = set(map(canonical, names))
            if name != "__repr__":
                yield f"{path.stem}.{name}", text, options


def canonical(name):
    return FLAG_NAMES.get(name, name).lstrip("-").replace("-", "_")


@pytest.mark.slow
def test_every_option_that_a_message_names_is_followed():
    missed = set()
    for place, text, options in named_in_source():
        followed = {canonical(o) for c in CASES if c.says in text for o in c.option.split()}
        missed |= {f"{place}:{option}" for option in options - followed}
    assert missed == set(" ".join(WITHOUT_A_CASE.values()).split())


@pytest.mark.slow
def test_every_flag_that_a_message_names_exists():
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    known = {name: set(parser._option_string_actions) for name, parser in commands.choices.items()}
    home, anywhere = Path(fp.__file__).parent, set().union(*known.values())
    texts = [text for _, text, _ in named_in_source()]
    texts += [path.read_text("utf-8") for end in ("html", "R") for path in home.rglob(f"*.{end}")]
    for text in texts:
        assert set(re.findall(FLAG, text)) <= anywhere, text
        for command, rest in re.findall(rf"priorimax ({'|'.join(known)}) ([^`\n]*)", text):
            assert set(re.findall(FLAG, rest)) <= known[command], text
