"""The subcommands, their options and their help. Values stay text, and the library checks them."""

import argparse
from typing import Any, NoReturn

from qcm import __version__
from qcm.base.errors import InputError, unknown_name
from qcm.base.wording import CONFIG, flag
from qcm.model.settings import ABOUT, DEFAULTS, FLUCTUATIONS, QUARKS, SPECTRUM, names_of
from qcm.pipeline.targets import TARGETS

# The options whose values may start with a minus sign.
_SIGNED = ("--x", "--z", "--y-min", "--y-max", "--blur-onset", "--observable", "--covariance")
_PREDICT_EPILOG = (
    "The energy, the class, the system and each cut may be a list with commas, and every "
    "combination gets a row. The cuts are those in which STAR measures each quantity. A given "
    "one replaces its like, and `none` lifts it."
)
_CALIBRATED = (
    "The defaults above are those of a bare model. Here z, x, the widths, the blast wave, Z/A, the "
    "estimator, the stage and the efficiencies follow from each collision unless you give them."
)
_RUN_HELP = """\
usage: qcm run -jN [TARGET ...] [OPTION ...]

Run the workflow in this folder. Without a target it builds all but `simulation`, or only
`tables` if the config sets energies or z. A file's path is a target too.

targets:
{targets}

common options:
  -j N                  run up to N jobs at a time
  --config KEY=VALUE    change settings, such as energies=19.6 x=2000; name targets before it
  --configfile FILE     take settings from a file; `qcm init` writes one with every key
  -d FOLDER             write the results in another folder
  -n                    only list the jobs that would run
  -F                    run every job again
  --unlock              free the folder after a run was killed
  --profile FOLDER      take Snakemake's options from there, such as profiles/slurm

Every other option of Snakemake works too, and `snakemake --help` lists them."""


class _Parser(argparse.ArgumentParser):
    """A parser that lists its long options in `flags`, and raises `InputError` on a mistake."""

    def __init__(self, **kwargs: Any) -> None:
        self.flags: list[str] = []
        super().__init__(allow_abbrev=False, **kwargs)

    def add_argument(self, *names: Any, **kwargs: Any) -> argparse.Action:
        self.flags += [name for name in names if name.startswith("--")]
        return super().add_argument(*names, **kwargs)

    def option(self, flag: str, metavar: str, description: str, **kwargs: Any) -> None:
        """Add an option that is absent from the result unless it is given or has a `default`."""
        kwargs.setdefault("default", argparse.SUPPRESS)
        self.add_argument(flag, metavar=metavar, help=description, **kwargs)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def parse(argv: list[str]) -> argparse.Namespace:
    """Return the parsed arguments, with the subcommand's ``module:function`` in `command`."""
    if argv[:1] == ["run"]:
        if {"-h", "--help"} & set(argv):
            print(_run_help())
            raise SystemExit(0)
        return argparse.Namespace(command="workflow:run", snakemake=argv[1:], interface=CONFIG)
    parser, commands = _grammar()
    if argv and not argv[0].startswith("-"):
        if argv[0] not in commands:
            raise unknown_name("command", argv[0], commands)
        for word in argv[1 : argv.index("--") if "--" in argv else None]:
            if word.startswith("--") and word.partition("=")[0] not in commands[argv[0]].flags:
                raise unknown_name(f"option for {argv[0]}:", word, commands[argv[0]].flags)
    # argparse would take a value such as -1e-3 or -p for an option.
    for place in range(len(argv) - 1, 0, -1):
        takes_sign = argv[place - 1] in _SIGNED
        if takes_sign and not argv[place].startswith("--"):
            argv[place - 1 : place + 1] = [f"{argv[place - 1]}={argv[place]}"]
    return parser.parse_args(argv)


def _run_help() -> str:
    targets = "\n".join(f"  {name:<22}{builds}" for name, builds in TARGETS.items())
    return _RUN_HELP.format(targets=targets)


def _grammar() -> tuple[_Parser, dict[str, _Parser]]:
    """Return the main parser, and the parser of each subcommand by name."""
    parser = _Parser(prog="qcm", description="The quark combination model of arXiv:1907.02338.")
    parser.add_argument("--version", action="version", version=f"qcm {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, module: str, summary: str) -> _Parser:
        added = subparsers.add_parser(name, help=summary, description=summary)
        # The explorer takes its settings from a config.
        interface = CONFIG if name == "explore" else added.flags
        added.set_defaults(command=f"{module}:{name}", interface=interface)
        return added

    cumulants = command(
        "cumulants", "one_model", "calculate an observable's cumulants at one point"
    )
    _cumulant_options(cumulants)
    _setting_option(cumulants, "expansion")
    cumulants.option(
        "--covariance", "OTHER", "also give the covariance with this observable", default=None
    )

    cumulants.option("--events", "N", "also give the statistical errors of N events", default=None)

    distribution = command(
        "distribution", "one_model", "calculate an observable's whole distribution"
    )
    _observable_options(distribution)
    _model_options(distribution)
    _setting_option(distribution, "expansion")

    simulate = command("simulate", "one_model", "estimate the same cumulants from generated events")
    _cumulant_options(simulate)
    simulate.option("--events", "N", "how many events (default 100000)")
    simulate.option("--seed", "N", "fixes the result (default 0)")
    simulate.option("--cores", "N", "threads to use; the result does not depend on it (default 1)")
    simulate.option(
        "--events-file", "FILE", "write Parquet, or HepMC3 to FILE.hepmc3[.gz], a pipe or -"
    )
    simulate.add_argument(
        "--decay-kinematics",
        action="store_true",
        help="let decays conserve energy and momentum, and write the decayed particles too",
    )

    fit = command("fit", "one_model", "fit z to each row of a pbar/p table")
    _table_options(fit)
    _model_options(fit)
    _setting_option(fit, "expansion")

    infer = command("infer", "infer", "fit settings to measured yields and cumulants")
    _table_options(infer)
    infer.option("--free", "NAMES", "the settings to fit, such as balance,n_part_variance")
    infer.option("--per-energy", "NAMES", "settings to fit at each energy, such as z,x")
    infer.option("--systematics", "KIND", "independent (default), or correlated between energies")
    shared = "of the inputs' errors between energies: 0.8, or efficiency=0.8,x=1 (default 0)"
    infer.option("--input-correlation", "R", shared)
    infer.add_argument(
        "--no-intervals", action="store_true", help="skip the intervals, which can take longest"
    )
    for name in ("z", "x", "efficiency"):
        infer.option(f"--{name}-error", "ERROR", "it moves all points of one energy together")
    for name in ("z", "decays", "efficiency"):
        _setting_option(infer, name)
    infer.option(
        "--expansion", "ORDER", "saddle, converged, or a Taylor order (default: the quickest)"
    )
    _model_options(infer)

    compare = command("compare", "compare", "lay the fitted model beside a table of measurements")
    compare.epilog = _CALIBRATED
    _table_options(compare)
    _collision_options(compare)
    _prediction_options(compare)

    predict = command("predict", "predict", "give the fitted model over energies, classes and cuts")
    predict.epilog = f"{_PREDICT_EPILOG} {_CALIBRATED}"
    predict.add_argument(
        "quantities", metavar="QUANTITY", nargs="+", help="such as 'net-proton C4/C2' or 'K+ dN/dy'"
    )
    predict.option("--energy", "GEV", "such as 7.7,19.6 (default: STAR's eleven)")
    predict.option("--centrality", "CLASS", "such as 0-5%%,30-40%% (default 0-5%%)")
    predict.option("--events", "N", "also give the statistical error of N events in each class")
    _collision_options(predict)
    _prediction_options(predict)

    check = command("check", "check", "show how a table is read")
    _table_options(check)
    kinds = (
        "pbar_p, yields, measurements, participants, decay_table, hadron_table, fluctuations, "
        "estimator, geometry, system or fit"
    )
    check.option("--as", "KIND", kinds, dest="kind", required=True)
    check.option("--hadron-table", "FILE", "the hadrons that a decay table names", default=None)
    check.add_argument("--json", action="store_true", help="print JSON instead of a table")

    explore = command("explore", "explore", "move the settings on a page, against STAR's data")
    explore.add_argument("state", metavar="FILE", nargs="?", help="a state that the page saved")
    explore.option("--port", "N", "on this machine (default: any that is free)", default=0)
    explore.option("--allow-host", "NAME", "that of your JupyterHub or other proxy", default=None)
    explore.add_argument("--no-browser", action="store_true", help="only print the address")

    command("run", "workflow", "run the workflow in this folder; takes Snakemake's arguments")
    init = command("init", "workflow", "write an editable config and data tables")
    init.add_argument("folder", metavar="FOLDER", nargs="?", default=".", help="default: this one")
    decays = command("decays", "workflow", "rebuild the decay table from the pdg package")
    decays.add_argument("file", metavar="FILE", nargs="?", help="default: print it")
    tables = "ground (default), excited for those states' decays, or hadrons for their list"
    decays.option("--table", "KIND", tables, default="ground")
    decays.add_argument("--force", action="store_true", help="replace FILE if it differs")
    return parser, subparsers.choices


def _table_options(parser: _Parser) -> None:
    formats = "CSV, text, .xlsx, or HEPData's YAML, JSON or archive; FILE#NAME picks a table"
    parser.add_argument("file", metavar="FILE", help=formats)
    parser.option("--column", "NAME", "which column, by number or part of its name", default=None)
    parser.option("--centrality", "CLASS", "which centrality, such as 0-5%%", default=None)
    stated = "a condition in the place of the table's, such as energy=19.6 or observable=C4/C2"
    parser.option("--given", "KEY=VALUE", stated, action="append", default=None)


def _prediction_options(parser: _Parser) -> None:
    parser.option("--output", "FILE", "write the table, as .csv or .parquet", default=None)
    parser.option("--plot", "FILE", "draw the points, as .png, .pdf or .svg", default=None)
    parser.add_argument(
        "--no-band", action="store_true", help="skip the model's errors, which take longest"
    )
    for name in ("z", "decays", "efficiency", "expansion"):
        _setting_option(parser, name)
    _model_options(parser, fluctuations="rapidity")


def _collision_options(parser: _Parser) -> None:
    systems = "Au+Au, Pb+Pb, Ru+Ru, Zr+Zr, Cu+Cu, O+O or a file (default: the one measured there)"
    parser.option("--system", "NAME", systems)
    parser.option("--dataset", "NAME", "BES-I, BES-II or ALICE (default: the latest at the energy)")
    parser.option("--fit", "FILE", "shipped (default), or a refit such as results/bes2/fit.csv")
    parser.option("--blur-slope", "B", "replaces the fit's b in blur = b (y_beam - y0)")
    parser.option("--blur-onset", "Y0", "replaces the fit's y0 there")
    parser.option("--blur-scale", "S", "without an estimator, replaces its blur at y_beam = 3")


def _observable_options(parser: _Parser) -> None:
    parser.option(
        "--energy", "GEV", "take the settings that are not given from this collision energy"
    )
    _collision_options(parser)
    _setting_option(parser, "centrality")
    _setting_option(parser, "z")
    parser.option(
        "--observable",
        "NAME",
        "net-proton (default), antibaryon, net-baryon, net-charge, net-kaon, net-lambda, "
        "a species such as pi+, or a signed sum such as 'p - pbar + K+'",
        default="net-proton",
    )
    _setting_option(parser, "decays")
    _setting_option(parser, "efficiency")


def _cumulant_options(parser: _Parser) -> None:
    _observable_options(parser)
    parser.option("--order", "N", "the highest cumulant (default 4)", default=4)
    parser.add_argument(
        "--factorial", action="store_true", help="also give factorial cumulants, and kn/k1"
    )
    _model_options(parser)


def _model_options(parser: _Parser, **defaults: str) -> None:
    for name in (*names_of(QUARKS, FLUCTUATIONS, SPECTRUM), "feed_down"):
        # Some commands have already declared --centrality, with another meaning or help.
        if flag(name) not in parser.flags:
            _setting_option(parser, name, defaults.get(name))
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def _setting_option(parser: _Parser, name: str, default: str | None = None) -> None:
    """Add the option for one of the model's settings, with the help that the setting declares."""
    about, shown = ABOUT[name], default or DEFAULTS.get(name)
    note = "" if shown is None else f" (default {str(shown).lower() if shown is True else shown})"
    parser.option(flag(name), about.metavar, (about.help + note).replace("%", "%%"))
