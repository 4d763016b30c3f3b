"""TeX and Unicode as plain text: ``$\\bar{\\Lambda}$`` and Λ̄ give Lambdabar."""

import re
import unicodedata
from functools import lru_cache

_GREEK = {"π": "pi", "η": "eta", "ρ": "rho", "ω": "omega", "φ": "phi", "γ": "gamma", "μ": "mu"}
_GREEK |= {"ν": "nu", "κ": "kappa", "σ": "sigma", "δ": "delta", "Λ": "Lambda", "Σ": "Sigma"}
_GREEK |= {"Ξ": "Xi", "Ω": "Omega", "Δ": "Delta", "∆": "Delta"}
_SIGNS = dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("·∙⋅∗", "*") | dict.fromkeys("⟨〈‹≤", "<")
_SIGNS |= dict.fromkeys("⟩〉›≥", ">") | dict.fromkeys("′’", "'")
_LETTERS = str.maketrans(_GREEK | _SIGNS | {"√": " sqrt ", "→": "-->", "⁄": "/", "~": " "})
_COMMANDS = {"times": "×", "cdot": "*", "pm": "±", "langle": "<", "rangle": ">", "prime": "'"}
_COMMANDS |= {"sqrt": " sqrt ", "to": "-->", "rightarrow": "-->", "ast": "*", "varphi": "phi"}
_COMMANDS |= dict.fromkeys(("le", "leq", "lt"), "<") | dict.fromkeys(("ge", "geq", "gt"), ">")
_COMMANDS |= dict.fromkeys(("mathrm", "mathit", "textrm", "text", "rm", "it", "left", "right"), "")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Return `text` with its TeX, ROOT and Unicode notation spelled out in plain characters.

    Letter case is kept, and so are ``^`` and ``_``.
    """
    text = unicodedata.normalize("NFKD", re.sub("[⁰¹²³⁴-⁹⁺⁻]+", r"^\g<0>", text))
    text = re.sub(r"(?<=[0-9%]) ?[~∼] ?(?=[0-9])", "-", text)
    # ROOT writes #bar{p} and #pi.
    text = re.sub(r"#(?=[A-Za-z])", r"\\", text)
    text = re.sub(r"\\([A-Za-z]+)", _command, text)
    text = re.sub("(.)[\u0304\u0305]", r"\1bar", text).translate(_LETTERS)
    text = re.sub(r"\\bar[\s{]*([A-Za-z]+)", r"\1bar", text)
    text = re.sub(r"\\frac\s*\{((?:[^{}]|\{[^{}]*\})*)\}\s*\{", r"\1/{", text)
    text = re.sub(r"\\[,;! ]", " ", text)
    return " ".join(re.sub("[${}\\\\\u0300-\u036f]", "", text).split())


def _command(match: re.Match[str]) -> str:
    """Return the plain spelling of a TeX command. `bar` and `frac` are left for later steps."""
    name = "bar" if match[1] == "overline" else match[1]
    return f"\\{name} " if name in ("bar", "frac") else _COMMANDS.get(name, name)
