"""Templates small enough for a test's expected values to be worked by hand."""

from problems.generate import draw_variant
from problems.template.template import parse_template


def template(body, id="small"):
    return parse_template(
        f'id = "{id}"\ntitle = "Small"\nstatement = "Work it out."\n{body}', "small.toml"
    )


def variant(body, seed=0):
    return draw_variant(template(body), seed)


def one_step(formula, keys=""):
    return variant(f'[given]\n[[step]]\nid = "x"\nformula = "{formula}"\n{keys}')
