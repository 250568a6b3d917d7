"""`keelmark exam`. Each subcommand is the function of its name in the module of its name."""

from importlib import import_module

from cyclopts import App

_SUBCOMMANDS = ("init", "build", "simulate", "grade", "review", "mail", "pack", "resit")

app = App(name="exam", help="Set exams, grade and review them, and hand them back.")
for _order, _name in enumerate(_SUBCOMMANDS):
    app.command(getattr(import_module(f"{__name__}.{_name}"), _name), sort_key=_order)
