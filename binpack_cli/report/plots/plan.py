"""A plan to take to the saw: a bar for each set of equal bins, with a line below it that names every piece."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from binpack_cli.formats.context.options import Listener
from binpack_cli.model.errors import BinpackError
from binpack_cli.model.inches import is_in_inches, part_size, size_with_unit
from binpack_cli.model.instance import Instance
from binpack_cli.model.plan import Part, whole_name
from binpack_cli.model.sizes import true_capacity
from binpack_cli.report.plots.canvas import GREY, Canvas, use_fonts_for
from binpack_cli.report.plots.strips import (
    HEADING,
    HEIGHT,
    LINE,
    MARGIN,
    SMALL,
    Block,
    Strip,
    gap,
    page_of,
    paginated,
    table_strips,
    text_lines,
    text_width,
)
from binpack_cli.report.table import Table
from binpack_cli.report.text import counted, limits_notes, visible
from binpack_cli.report.views import packings
from binpack_cli.report.views.bin_patterns import BinPattern, patterns_of

_BAR = 18
#: A picture has no pages, and shows only so many bars. A document of more would take over ten minutes to draw.
_MOST_IN_A_PICTURE, _MOST_IN_A_DOCUMENT = 50, 20_000
#: So many of the items that were left out are named.
_MOST_NAMED = 50
#: Items thinner than this part of a bin are drawn as one piece.
_THINNEST = 0.004
_SHADES = ("#9CD0F0", "#F6D58C")

USABLE_OFFCUT = "the offcut, which can still be used"


class Wording(NamedTuple):
    """The words that say what kind of plan it is."""

    title: str
    verdict: str
    #: What the hatched end of a bar is.
    hatched: str
    #: Follows the number of a bin.
    caption: Callable[[Instance, BinPattern], str]
    #: A picture names only so many different pieces of a bin.
    most_kinds: int = 60
    #: The heading of a group's bins, where there are groups.
    heading: Callable[[Part], str] = lambda part: part.title
    #: What stands below the title. Without it, the headings of the groups do.
    summary: Table | None = None


def _offcut_in_words(instance: Instance, pattern: BinPattern) -> str:
    return f"offcut {size_with_unit(instance, pattern.offcut)}" if pattern.offcut else "no offcut"


def _wording_of_packing(parts: Sequence[Part], algorithm: str) -> Wording:
    heading = partial(packings.headline, algorithm=algorithm)
    title = packings.groups_headline(parts) if parts[0].instance.group else heading(parts[0])
    return Wording(title, packings.verdict(parts, algorithm), USABLE_OFFCUT, _offcut_in_words, heading=heading)


def draw(
    canvas: Canvas, parts: Sequence[Part], algorithm: str, listener: Listener, wording: Wording | None = None
) -> None:
    words = wording or _wording_of_packing(parts, algorithm)
    patterns = [patterns_of(part) for part in parts]
    everything, remarks = [each for own in patterns for each in own], []
    if canvas.has_pages and len(everything) > _MOST_IN_A_DOCUMENT:
        raise BinpackError(
            f"the plan has {len(everything):,} different bins, and at most {_MOST_IN_A_DOCUMENT:,} are drawn; "
            "a .png file shows the commonest"
        )
    if not canvas.has_pages and len(everything) > _MOST_IN_A_PICTURE:
        shown = set(sorted(everything, key=lambda each: -each.times)[:_MOST_IN_A_PICTURE])
        patterns = [[each for each in own if each in shown] for own in patterns]
        bins = counted(sum(each.times for each in shown), "bin")
        whole = "--plot FILE.pdf" if len(everything) <= _MOST_IN_A_DOCUMENT else "--output FILE.csv"
        remarks.append(f"Drawn: the {_MOST_IN_A_PICTURE} commonest contents, {bins}. {whole} has all")
        listener.note(f"the picture has only {bins}; {whole} has all")

    def pages() -> Iterator[Figure]:
        names = {name for own in patterns for each in own for _, name in each.contents()}
        names |= {cell for row in (words.summary.rows if words.summary else ()) for cell in row or ()}
        if missing := use_fonts_for(visible("".join([*names, *(part.title for part in parts)]))):
            listener.warn(
                f"no installed font has {missing[:10]}, so the plan has boxes; install a font, such as Noto Sans CJK"
            )
        blocks = list(_blocks(parts, patterns, words, remarks, None if canvas.has_pages else words.most_kinds))
        if not canvas.has_pages:
            strips = [strip for own, _ in blocks for strip in own]
            yield page_of(strips, sum(strip.height for strip in strips) + MARGIN, MARGIN / 2)
            return
        sheets = paginated(blocks)
        for number, strips in enumerate(sheets, 1):
            page = page_of(strips, HEIGHT, MARGIN)
            footer = f"{visible(whole_name(parts[0].instance))[-70:]}, page {number} of {len(sheets)}"
            page.axes[0].text(LINE, HEIGHT - MARGIN * 0.7, footer, ha="right", fontsize=SMALL, color=GREY)
            yield page

    canvas.write_pages(pages())


def _blocks(
    parts: Sequence[Part],
    patterns: list[list[BinPattern]],
    wording: Wording,
    remarks: list[str],
    most_kinds: int | None,
) -> Iterator[Block]:
    first = parts[0].instance
    opening = text_lines(wording.title, HEADING, "bold")
    if wording.summary:
        opening += [gap(4), *table_strips(wording.summary), gap(4)]
    elif first.group:
        opening += [strip for part in parts for strip in text_lines(wording.heading(part))]
    for note in (wording.verdict, *_key(parts, patterns, wording), *remarks):
        opening += text_lines(note, SMALL, colour=GREY)
    for note in packings.basis_notes(parts, _MOST_NAMED):
        opening += text_lines(note, SMALL)
    yield opening, ""
    longest_bar = max((bar.length for part in parts for bar in part.bars or ()), default=0)
    for part, own in zip(parts, patterns, strict=True):
        heading = wording.heading(part) if first.group else ""
        longest = longest_bar or true_capacity(part.instance)
        for place, pattern in enumerate(own):
            strips = _strips_of(part.instance, pattern, longest, wording, most_kinds)
            if not heading:
                yield strips, ""
            elif place == 0:
                yield [gap(10), *text_lines(heading, HEADING, "bold"), *strips], ""
            else:
                yield strips, f"{part.title}, continued"


def _key(parts: Sequence[Part], patterns: list[list[BinPattern]], wording: Wording) -> Iterator[str]:
    """Yield the lines of the plan's key, which explains only what is drawn."""
    first = parts[0].instance
    drawn = [each for own in patterns for each in own]
    unit = "inches" if first.unit == "in" else first.unit
    marks = {
        f"Sizes are in {unit}": unit and not first.spellings,
        f"Sizes without a mark are in {unit}": first.spellings and not is_in_inches(first),
        f"The kerf is {size_with_unit(first, first.kerf)}": first.kerf,
        "Each item is drawn with its padding": first.padding is not None,
        "Items are in order of placement": parts[0].arrivals is not None,
        f"Hatched: {wording.hatched}": any(each.offcut for each in drawn),
        "Dark: items too small to draw, taken together": any(
            0 < weight < _THINNEST * each.length for each in drawn for weight, _ in each.contents()
        ),
    }
    yield ". ".join(words for words, applies in marks.items() if applies)
    yield from limits_notes(first.limits)


def _strips_of(
    instance: Instance, pattern: BinPattern, longest: int, wording: Wording, most_kinds: int | None
) -> list[Strip]:
    times = pattern.times
    bins = f"{times} bins alike ({pattern.label(12)})" if times > 1 else f"Bin {pattern.label()}"
    return [
        gap(7),
        *text_lines(f"{bins}: {wording.caption(instance, pattern)}", weight="bold"),
        Strip(_BAR + 2, partial(_draw_bar, instance, pattern, longest)),
        *text_lines(pattern.pieces(most_kinds)),
    ]


def _draw_bar(instance: Instance, pattern: BinPattern, longest: int, axes: Axes, top: float) -> None:
    """A bar of the length `longest` fills the line, and shorter ones are drawn to its scale."""
    scale = LINE / longest
    left = instance.trim
    small = 0
    spans, colours = [(0.0, pattern.length * scale)], ["white"]
    for weight, name in pattern.contents():
        if weight < _THINNEST * pattern.length:
            small += weight + instance.kerf
            continue
        spans.append((left * scale, weight * scale))
        colours.append(_SHADES[len(spans) % 2])
        size = part_size(instance, weight)
        texts = [f"{visible(name)} ({size})", size] if name else [size]
        for text in texts:
            if text_width(text, SMALL) + 3 <= weight * scale:
                axes.text((left + weight / 2) * scale, top + _BAR / 2, text, ha="center", va="center", fontsize=SMALL)
                break
        left += weight + instance.kerf
    if small:
        spans.append((left * scale, min(small, pattern.length - left) * scale))
        colours.append(GREY)
    axes.broken_barh(spans, (top, _BAR), facecolors=colours, edgecolor="black", linewidth=0.5)
    if pattern.offcut:
        style: dict[str, Any] = {"facecolor": "white", "edgecolor": GREY, "linewidth": 0.5, "hatch": "////"}
        axes.broken_barh([((left + small) * scale, pattern.offcut * scale)], (top, _BAR), **style)
