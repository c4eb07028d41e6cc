"""What must stay readable where there is little space, or many curves."""

import io
from itertools import pairwise

import pytest
from matplotlib.figure import Figure

from binpack_cli.report.plots.canvas import colours, square_root_scale
from binpack_cli.report.table import Column, Table, bar
from binpack_cli.report.writers.terminal import render


def test_a_long_name_wraps_at_its_separators(monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    table = Table([Column("Name", "name"), Column("Bins")], [["falkenauer_triplets/Falkenauer_t120_07.txt", "40"]])
    lines = render(table, None, "utf-8").splitlines()[2:]
    assert [line.split()[0] for line in lines] == ["falkenauer_triplets/", "Falkenauer_t120_07.txt"]


def test_a_word_is_broken_only_where_nothing_else_fits(monkeypatch):
    def name_lines(columns):
        monkeypatch.setenv("COLUMNS", str(columns))
        table = Table([Column("Name", "name"), Column("Why", "text")], [["x" * 24, "so " * 12]])
        return [line for line in render(table, io.StringIO(), "utf-8").splitlines() if "x" in line]

    assert (len(name_lines(38)), len(name_lines(30))) == (1, 2)


def test_a_bar_tells_nearly_full_bins_apart():
    bars = [bar(percent / 100, 10, "░") for percent in (0, 0.1, 90, 92, 95, 99, 100)]
    assert len(set(bars)) == len(bars)
    assert {len(each) for each in bars} == {10}
    assert bar(0.9999, 10) != bar(1, 10)


@pytest.mark.parametrize("count", [8, 12, 30])
def test_every_curve_has_its_own_colour(count):
    assert len(set(colours(count))) == count


@pytest.mark.parametrize("high", [0.004, 0.31, 3.3, 5.2, 37, 61, 900])
def test_ticks_of_a_square_root_scale_do_not_touch(high):
    figure = Figure((6, 3))
    square_root_scale(axes := figure.subplots(), "x", 0, high)
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
    assert len(boxes) >= 4
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_text_wraps_at_spaces_and_keeps_numbers_whole(monkeypatch):
    words = ["3", "bolt", "12,500", "rail", "1/2", "--timeout", "1.5e-07", "FFD-fast"]
    for columns in range(10, 40):
        monkeypatch.setenv("COLUMNS", str(columns))
        assert render(Table([Column("A", "text")], [[" ".join(words)]]), None, "utf-8").split()[2:] == words


def test_a_long_header_wraps_above_its_numbers(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    table = Table([Column("FWSS"), Column("best_fit_with_lookahead_and_sliver_penalty")], [["4.167†", "5.833 ↑"]])
    lines = render(table, None, "utf-8").splitlines()
    assert max(map(len, lines)) <= 40
    assert lines[-1].split() == ["4.167†", "5.833", "↑"]


@pytest.mark.parametrize("columns", range(44, 62))
def test_names_give_way_before_a_row_is_wider_than_the_terminal(monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    heads = [Column("Family", "name"), Column("Algorithm", "name"), Column("Interval"), Column("p")]
    table = Table(heads, [["weibull500-short", "avoid_slivers(useful=0.1)", "-182.2 to -175.3", "<0.001"]])
    lines = render(table, None, "utf-8").splitlines()
    assert max(map(len, lines)) <= columns
    assert any(line.endswith("-182.2 to -175.3  <0.001") for line in lines)
