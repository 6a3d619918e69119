"""The works that the paragraph of method may cite."""

REFERENCES = {
    "Ediev 2016": "Ediev, D. M. (2016). Constrained mortality extrapolation to old age: An "
    "empirical assessment. Working Paper WP-16-011. Laxenburg: International Institute for "
    "Applied Systems Analysis.",
    "Ediev 2019a": "Ediev, D. M. (2019a). On the sources of instability of the Mitra model for "
    "years of life at old-age. Communications in Statistics: Case Studies, Data Analysis and "
    "Applications.",
    "Ediev n.d.": "Ediev, D. M. (n.d.). Six new models for the expectation of life at old age: "
    "A comparative review.",
    "Gompertz 1825": "Gompertz, B. (1825). On the nature of the function expressive of the law of "
    "human mortality, and on a new mode of determining the value of life contingencies. "
    "Philosophical Transactions of the Royal Society of London 115: 513–583.",
    "Horiuchi and Coale 1982": "Horiuchi, S. and Coale, A. J. (1982). A simple equation for "
    "estimating the expectation of life at old ages. Population Studies 36(2): 317–326.",
    "Human Mortality Database": "Human Mortality Database. University of California, Berkeley, "
    "and Max Planck Institute for Demographic Research, Rostock.",
    "Mitra 1984": "Mitra, S. (1984). Estimating the expectation of life at older ages. Population "
    "Studies 38(2): 313–319.",
    "Preston et al. 2001": "Preston, S. H., Heuveline, P. and Guillot, M. (2001). Demography: "
    "Measuring and Modeling Population Processes. Oxford: Blackwell.",
    "Thatcher et al. 1998": "Thatcher, A. R., Kannisto, V. and Vaupel, J. W. (1998). The Force of "
    "Mortality at Ages 80–120. Odense: Odense University Press.",
    "World Population Prospects": "United Nations (2019). World Population Prospects 2019. New "
    "York: Department of Economic and Social Affairs, Population Division.",
}


def cited_in(text: str) -> list[str]:
    """The references of the works that a text cites."""
    plain = text.replace("(", "").replace(")", "")
    return sorted(reference for name, reference in REFERENCES.items() if name in plain)
