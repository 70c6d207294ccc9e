"""One small solution as each program lays it out. The numbers are made up."""

import numpy as np

ITEMS = ["calm", "tense", "worried", "social", "shy", "chatty"]
LOADINGS = np.array(
    [
        [-0.712, 0.105],
        [0.887, 0.021],
        [0.654, -0.233],
        [0.018, 0.801],
        [0.302, -0.575],
        [0.099, 0.69],
    ]
)
PHI = np.array([[1, -0.312], [-0.312, 1]])


def rows(template, phi=PHI, strip_zero=False, order=range(6)):
    """Fill a template of name, two loadings and uniqueness for each item."""
    unique = 1 - (LOADINGS @ phi * LOADINGS).sum(axis=1)
    text = "\n".join(template.format(ITEMS[i], *LOADINGS[i], unique[i]) for i in order)
    return text.replace("0.", ".") if strip_zero else text


STATA_ROWS = "    {:>12} | {:8.4f}  {:8.4f} | {:11.4f}"
STATA_HEAD = """
. rotate, {command}

Factor analysis/correlation                      Number of obs    =        300
    Method: principal factors                    Retained factors =          2
    Rotation: {rotation} (Kaiser off)        Number of params =         11

    --------------------------------------------------------------------------
         Factor  |     Variance   Proportion
    -------------+------------------------------------------------------------
        Factor1  |      2.10000       0.6000
        Factor2  |      1.80000       0.5100
    --------------------------------------------------------------------------

Rotated factor loadings (pattern matrix) and unique variances

    -------------------------------------------------
        Variable |  Factor1   Factor2 |   Uniqueness
    -------------+--------------------+--------------
{rows}
    -------------------------------------------------
"""
STATA_VARIMAX = STATA_HEAD.format(
    command="varimax", rotation="orthogonal varimax", rows=rows(STATA_ROWS, np.eye(2))
)
STATA_WITHOUT_PHI = STATA_HEAD.format(
    command="promax", rotation="oblique promax", rows=rows(STATA_ROWS)
)

OBLIQUE = {
    "stata-common.log": STATA_WITHOUT_PHI
    + """
. estat common

Correlation matrix of the promax(3) rotated common factors

    ----------------------------------
         Factors |  Factor1   Factor2
    -------------+--------------------
         Factor1 |        1
         Factor2 |    -.312         1
    ----------------------------------
""",
    "stata-matrix.log": STATA_WITHOUT_PHI
    + """
Factor rotation matrix

    --------------------------------
                 | Factor1  Factor2
    -------------+------------------
         Factor1 |  0.8000  -0.8196
         Factor2 |  0.6000   0.5729
    --------------------------------
""",
    "spss.csv": f"""Pattern Matrixa,,
,Factor,
,1,2
{rows("{},{:.3f},{:.3f}", strip_zero=True, order=[1, 0, 2, 3, 5, 4])}
"Extraction Method: Principal Axis Factoring.
 Rotation Method: Oblimin with Kaiser Normalization.",,
a. Rotation converged in 5 iterations.,,

Structure Matrix,,
,Factor,
,1,2
{rows("{},.5,.4")}

Factor Correlation Matrix,,
Factor,1,2
1,1.000,-.312
2,-.312,1.000
""",
    "jamovi.csv": f"""Factor Loadings,,,
,Factor,,
,1,2,Uniqueness
{rows("{},{:.3f},{:.3f},{:.3f}")}
Note. 'Minimum residual' extraction method was used in combination with a 'oblimin' rotation,,,

Summary,,,
Factor,SS Loadings,% of Variance,Cumulative %
1,1.9,31.7,31.7
2,1.5,25.0,56.7

Inter-Factor Correlations,,
,1,2
1,—,-0.312
2,,—
""",
    "jasp.tsv": f"""Factor Loadings
\tFactor 1\tFactor 2\tUniqueness
{rows("{}|{:.3f}|{:.3f}|{:.3f}").replace("|", chr(9)).replace(".", ",")}
Note.  Applied rotation method is promax.

Factor Characteristics
\tUnrotated solution\t\tRotated solution
\tSumSq. Loadings\tProportion var.\tSumSq. Loadings\tProportion var.
Factor 1\t2,4\t0,40\t1,9\t0,32
Factor 2\t1,0\t0,17\t1,5\t0,25

Factor Correlations
\tFactor 1\tFactor 2
Factor 1\t1,000\t-0,312
Factor 2\t-0,312\t1,000
""",
    "mplus-wrapped.out": f"""EXPLORATORY FACTOR ANALYSIS WITH 2 FACTOR(S):

           GEOMIN ROTATED LOADINGS (* significant at 5% level)
                  1
              ________
{rows(" {0:<10}{1:10.3f}*")}


           GEOMIN ROTATED LOADINGS (* significant at 5% level)
                  2
              ________
{rows(" {0:<10}{2:10.3f}")}


           GEOMIN FACTOR CORRELATIONS (* significant at 5% level)
                  1
              ________
      1         1.000
      2        -0.312*

           GEOMIN FACTOR CORRELATIONS (* significant at 5% level)
                  2
              ________
      2         1.000
""",
    "psych.txt": f"""Call: fa(r = x, nfactors = 2)
Standardized loadings (pattern matrix) based upon correlation matrix
           MR1    MR2    u2
{rows("{:<7}{:7.3f}{:7.3f}{:6.3f}")}

 With factor correlations of
       MR1    MR2
MR1  1.000 -0.312
MR2 -0.312  1.000
""",
}
OBLIQUE["knitr.txt"] = "".join(f"## {line}\n" for line in OBLIQUE["psych.txt"].splitlines())
OBLIQUE["spss-german.csv"] = (
    OBLIQUE["spss.csv"]
    .replace("Pattern Matrix", "Mustermatrix")
    .replace("Structure Matrix", "Strukturmatrix")
    .replace("Factor Correlation Matrix", "Korrelationsmatrix für Faktor")
    .replace("Extraction Method", "Extraktionsmethode")
    .replace("Factor", "Faktor")
)
