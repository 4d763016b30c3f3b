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
    "combination gets a row. The default cuts are those in which STAR measures each quantity. A "
    "cut that you give replaces STAR's cut of the same kind and keeps the others. The value `none` "
    "removes a cut."
)
_CALIBRATED = (
    "Some of the defaults above apply only to a model that is not calibrated. In this command z, "
    "x, the widths, the blast wave, Z/A, the estimator, the decay stage and the efficiencies are "
    "calibrated for each collision, unless you give them."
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
  --profile FOLDER      take Snakemake's options from a profile, such as profiles/slurm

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

    cumulants = command("cumulants", "one_model", "calculate an observable's cumulants")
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

    simulate = command(
        "simulate", "one_model", "estimate an observable's cumulants from generated events"
    )
    _cumulant_options(simulate)
    simulate.option("--events", "N", "how many events (default 100000)")
    simulate.option("--seed", "N", "the random seed, which fixes the result (default 0)")
    simulate.option("--cores", "N", "threads to use; the result does not depend on it (default 1)")
    simulate.option(
        "--events-file",
        "FILE",
        "write the events as Parquet, or as HepMC3 if FILE ends in .hepmc3[.gz], is a pipe or is -",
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
    infer.option(
        "--systematics",
        "KIND",
        "whether systematic errors are independent (default) or correlated between energies",
    )
    shared = (
        "the correlation between energies of errors such as --x-error: one number such as 0.8, or "
        "one for each setting, such as efficiency=0.8,x=1 (default 0)"
    )
    infer.option("--input-correlation", "R", shared)
    infer.add_argument(
        "--no-intervals",
        action="store_true",
        help="skip the intervals at which chi2 has risen by 1, which are often the slowest step",
    )
    for name in ("z", "x", "efficiency"):
        infer.option(
            f"--{name}-error",
            "ERROR",
            f"the error of a fixed {name}, which moves all points of one energy together",
        )
    for name in ("z", "decays", "efficiency"):
        _setting_option(infer, name)
    infer.option(
        "--expansion",
        "ORDER",
        "saddle, converged, or a Taylor order (default: saddle where accurate, else converged)",
    )
    _model_options(infer)

    compare = command("compare", "compare", "compare the fitted model with a table of measurements")
    compare.epilog = _CALIBRATED
    _table_options(compare)
    _collision_options(compare)
    _prediction_options(compare)

    predict = command(
        "predict",
        "predict",
        "predict with the fitted model, for lists of energies, classes and cuts",
    )
    predict.epilog = f"{_PREDICT_EPILOG} {_CALIBRATED}"
    predict.add_argument(
        "quantities",
        metavar="QUANTITY",
        nargs="+",
        help="what to predict, such as 'net-proton C4/C2' or 'K+ dN/dy'",
    )
    predict.option("--energy", "GEV", "the energies, such as 7.7,19.6 (default: STAR's eleven)")
    predict.option("--centrality", "CLASS", "the classes, such as 0-5%%,30-40%% (default 0-5%%)")
    predict.option("--events", "N", "also give the statistical error of N events in each class")
    _collision_options(predict)
    _prediction_options(predict)

    check = command("check", "check", "show how a table is read")
    _table_options(check)
    kinds = (
        "the kind of table: pbar_p, yields, measurements, participants, decay_table, hadron_table, "
        "fluctuations, estimator, geometry, system or fit"
    )
    check.option("--as", "KIND", kinds, dest="kind", required=True)
    check.option("--hadron-table", "FILE", "the hadrons that a decay table names", default=None)
    check.add_argument("--json", action="store_true", help="print JSON instead of a table")

    explore = command(
        "explore",
        "explore",
        "open a page on which you vary the settings and compare with STAR's data",
    )
    explore.add_argument("state", metavar="FILE", nargs="?", help="a state that the page saved")
    explore.option(
        "--port", "N", "the local port to serve on (default: any that is free)", default=0
    )
    explore.option(
        "--allow-host", "NAME", "the host name of your JupyterHub or other proxy", default=None
    )
    explore.add_argument("--no-browser", action="store_true", help="only print the address")

    command("run", "workflow", "run the workflow in this folder; takes Snakemake's arguments")
    init = command("init", "workflow", "write an editable config and data tables")
    init.add_argument(
        "folder",
        metavar="FOLDER",
        nargs="?",
        default=".",
        help="where to write (default: this folder)",
    )
    decays = command("decays", "workflow", "rebuild the decay table from the pdg package")
    decays.add_argument(
        "file", metavar="FILE", nargs="?", help="where to write (default: print the table)"
    )
    tables = (
        "which table: ground for the ground states' decays (default), excited for the excited "
        "states' decays, or hadrons for the list of hadrons"
    )
    decays.option("--table", "KIND", tables, default="ground")
    decays.add_argument("--force", action="store_true", help="replace FILE if it differs")
    return parser, subparsers.choices


def _table_options(parser: _Parser) -> None:
    formats = "CSV, text, .xlsx, or HEPData's YAML, JSON or archive; FILE#NAME picks a table"
    parser.add_argument("file", metavar="FILE", help=formats)
    parser.option("--column", "NAME", "which column, by number or part of its name", default=None)
    parser.option("--centrality", "CLASS", "which centrality, such as 0-5%%", default=None)
    stated = (
        "state a condition that the table lacks, or replace one that it has, such as energy=19.6 "
        "or observable=C4/C2"
    )
    parser.option("--given", "KEY=VALUE", stated, action="append", default=None)


def _prediction_options(parser: _Parser) -> None:
    parser.option("--output", "FILE", "write the table, as .csv or .parquet", default=None)
    parser.option("--plot", "FILE", "draw the points, as .png, .pdf or .svg", default=None)
    parser.add_argument(
        "--no-band", action="store_true", help="skip model_error, which is the slowest step"
    )
    for name in ("z", "decays", "efficiency", "expansion"):
        _setting_option(parser, name)
    _model_options(parser, fluctuations="rapidity")


def _collision_options(parser: _Parser) -> None:
    systems = (
        "the nuclei: Au+Au, Pb+Pb, Ru+Ru, Zr+Zr, Cu+Cu, O+O or a file (default: Au+Au, or Pb+Pb "
        "near the LHC's energies)"
    )
    parser.option("--system", "NAME", systems)
    parser.option(
        "--dataset",
        "NAME",
        "the detector and its conventions: BES-I, BES-II or ALICE (default: the latest at the "
        "energy)",
    )
    parser.option(
        "--fit",
        "FILE",
        "the fitted settings: shipped (default), or your refit, such as results/bes2/fit.csv",
    )
    parser.option("--blur-slope", "B", "replace the fitted b in blur = b (y_beam - y0)")
    parser.option("--blur-onset", "Y0", "replace the fitted y0 in blur = b (y_beam - y0)")
    parser.option(
        "--blur-scale",
        "S",
        "replace the fitted S in blur = S sqrt(y_beam/3), which applies without an estimator",
    )


def _observable_options(parser: _Parser) -> None:
    parser.option(
        "--energy",
        "GEV",
        "calibrate the settings that you do not give for this collision energy, sqrt(s_NN)",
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
