"""What a notebook writes its page with."""

import base64
import html
import shlex
import time
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from IPython.display import HTML, Markdown, display
from matplotlib.figure import Figure

from sislib.results.average import Average
from sislib.results.csv_files import write_csv
from sislib.results.estimate import Estimate
from sislib.results.intervals import ReliabilityWarning
from sislib.running import cluster
from sislib.running.chunks import set_defaults

from . import claims, digests, exhibits, figure_data, plots, tables
from .caching.kernel import seconds_saved
from .catalogue import DEFAULT_PROFILE
from .context import Context
from .exhibits import Exhibit, Index
from .parameters import as_typed
from .results import Results
from .settings import Settings

FIGURE_WIDTH = 7.4


def new_figure(height: float) -> Figure:
    """As wide as the style says. The ``height`` is for the book's own width."""
    width = matplotlib.rcParams["figure.figsize"][0]
    return Figure(figsize=(width, height * width / FIGURE_WIDTH), layout="constrained")


class Chapter(Settings):
    """``namespace`` is the notebook's ``globals()``, where its parameters are."""

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        super().__init__(name, namespace)
        self.context = Context.current()
        self.index = Index(self.context.profile, is_summary=self.notebook.is_summary)
        self.results, self.started = Results(name), time.monotonic()
        self.files = Path(self.context.folder, "files", name)
        self.files.mkdir(parents=True, exist_ok=True)
        # Chunks saved by other code must not be resumed, so each version has its own folder.
        checkpoints = Path(self.context.checkpoints or Path(self.context.folder, "checkpoints"))
        checkpoints /= digests.of_algorithms()[:16]
        checkpoints.mkdir(parents=True, exist_ok=True)
        set_defaults(
            checkpoint=checkpoints,
            executor=cluster.connect(self.context.scheduler) if self.context.scheduler else None,
            progress=not self.context.unattended,
        )
        warnings.simplefilter("ignore", ReliabilityWarning)  # tables mark those estimates with †
        plots.use_style(self.context.style)

    def say(self, markdown: str, *, finding: str | None = None) -> None:
        """A paragraph with computed numbers in it. The front page can repeat a ``finding``."""
        if finding:
            self.results.findings[finding] = markdown
        display(Markdown(tables.typeset(markdown)))

    def table(
        self,
        name: str,
        caption: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Any]],
        *,
        most: int = 200,
        in_units: bool = False,
        keys: int = 1,
        rough: Collection[str] = (),
        timings: Collection[str] = (),
        by_chance: str = "",
    ) -> None:
        """``name`` is the paper's, such as "Table 5", or else a name for the files.

        A table of counts ``in_units`` gives each row's power of ten once; its CSV has them whole.
        The rest is for comparisons, as ``exhibits`` explains: the first ``keys`` columns name the
        row, and a column with no error bars is exact unless it is ``rough`` or among ``timings``.
        """
        rows, stem = [list(row) for row in rows], _stem(name)
        titles = tables.write_table_csv(self.files / f"{stem}.csv", header, rows)
        doubtful = ([*map(tables.plain_title, group)] for group in (rough, timings))
        if stem != "parameters":
            self._list(
                Exhibit(name, caption, exhibits.roles_of(titles, keys, *doubtful), False, by_chance)
            )
        if in_units:
            header = [header[0], "Unit", *header[1:]]
            rows = [[label, *tables.in_one_unit(counts)] for label, *counts in rows]
        tables.write_latex(self.files / f"{stem}.tex", header, rows)
        if any(isinstance(cell, Estimate) and not cell.reliable for row in rows for cell in row):
            caption += " † The diagnostics say not to trust this interval."
        if len(rows) > most:
            caption += f" The first {most} of {len(rows):,} rows; the files have all."
        table = tables.as_html(header, rows[:most])
        legend = self._caption(name, caption, {"CSV": "csv", "LaTeX": "tex"})
        display(HTML(f'<figure class="sis">{legend}<div class="sis-table">{table}</div></figure>'))

    @contextmanager
    def figure(
        self,
        name: str,
        caption: str,
        alt: str,
        *,
        height: float = 3.6,
        rough: Collection[str] | bool = (),
        by_chance: str = "",
        **grid: Any,
    ) -> Iterator[Any]:
        """Axes to draw on; ``grid`` goes to ``subplots``. What is drawn is saved as CSV too.

        ``rough`` names the series that are sampled and have no error bars, or is true if all are.
        """
        figure = new_figure(height)
        yield figure.subplots(**grid)
        svg = self.files / f"{_stem(name)}.svg"
        write_csv(svg.with_suffix(".csv"), [figure_data.ROLES, *figure_data.rows(figure, rough)])
        self._list(Exhibit(name, caption, figure_data.ROLES, True, by_chance))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # in a user's names
            figure.savefig(svg, metadata={"Date": None, "Creator": None})
            figure.set_layout_engine("none")  # it is laid out now
            figure.savefig(svg.with_suffix(".pdf"), metadata={"CreationDate": None})
        self.results.figures[name] = alt, svg.read_text(encoding="utf-8")
        self.show_figure(*self.results.figures[name], caption, name)

    def show_figure(self, alt: str, svg: str, caption: str, name: str = "") -> None:
        formats = {"CSV": "csv", "SVG": "svg", "PDF": "pdf"}
        legend = self._caption(name, caption, formats if name else {})
        source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
        image = f'<img src="{source}" alt="{html.escape(alt)}">'
        display(HTML(f'<figure class="sis">{image}{legend}</figure>'))

    def confirm(self, what: str, estimate: Estimate | Average, exact: Any) -> None:
        """Fail the build if the estimate contradicts the exact value. None is no such value."""
        if exact is not None:
            claims.confirm(what, estimate, exact)
            self.results.confirmed += getattr(estimate, "reliable", True)

    def judge(self, *groups: Iterable[claims.Claim]) -> None:
        """Send the scorecard these rows, which the chapter's file in ``verdicts/`` has made."""
        rows = [row for group in groups for row in group]
        self.results.claims += rows
        titles = tables.write_table_csv(
            self.files / "verdicts.csv",
            ["Item", "Verdict", "The paper", "We find", "Distortion"],
            [(row.item, row.verdict(), row.paper, row.ours, row.distortion) for row in rows],
        )
        roles = exhibits.roles_of(titles, 1, rough=["We find"]) | {"Verdict": exhibits.VERDICT}
        self._list(Exhibit("verdicts", "This chapter's rows of the scorecard.", roles))
        if rows:
            self.say(
                "The [scorecard](scorecard.ipynb) sets these results beside the paper's words."
            )

    def finish(self) -> None:
        """Say what made the page, and save its results."""
        name, profile = self.notebook.name, self.context.profile
        command = ["sislib", "book"] if self.notebook.is_summary else ["sislib", "run", name]
        command += ["--profile", profile] * (profile != DEFAULT_PROFILE)
        for parameter, value in self.notebook.settings(profile).items():
            if self.settings[parameter] != value:
                command += ["-p", f"{parameter}={as_typed(self.settings[parameter])}"]
        command += ["--style", Path(self.context.style).name] * bool(self.context.style)
        seed = f"seed {self.settings['seed']}" if self.settings else "each chapter's own seed"
        self.say(f"This page was made with the `{profile}` profile and {seed}. To make it again:")
        text = html.escape(shlex.join(command))
        display(HTML(f'<div class="highlight sis-command"><pre>{text}</pre></div>'))
        if self.settings:
            rows = [
                (p.name, as_typed(self.settings[p.name]), p.help)
                for p in self.notebook.parameters.values()
            ]
            caption = "Change any of these with `-p name=value`."
            self.table("parameters", caption, ["Parameter", "Value", "Meaning"], rows)
        self._list()
        if not self.notebook.is_summary:
            self.results.seconds = time.monotonic() - self.started + seconds_saved()
            self.results.save(Path(self.context.folder))

    def _list(self, *new: Exhibit) -> None:
        self.index.exhibits |= {_stem(exhibit.name): exhibit for exhibit in new}
        self.index.parameters = {name: as_typed(value) for name, value in self.settings.items()}
        self.index.save(self.files)

    def _caption(self, name: str, caption: str, formats: dict[str, str]) -> str:
        label = f"<strong>{name}.</strong> " if name.startswith(("Table ", "Figure ")) else ""
        base = "" if self.context.unattended else f"{self.context.folder}/"
        links = " · ".join(
            f'<a href="{base}files/{self.notebook.name}/{_stem(name)}.{suffix}" download>{kind}</a>'
            for kind, suffix in formats.items()
        )
        text = tables.rich_html(caption)
        return f'<figcaption>{label}{text} <span class="sis-files">{links}</span></figcaption>'


def _stem(name: str) -> str:
    return name.lower().replace(" ", "-")
