import re
from itertools import combinations
from operator import mul
from xml.etree import ElementTree

import pytest

from schemas.run import Kind
from service.charts.batch import subsidiary_chart
from service.charts.looks import LOOKS
from service.charts.shapes import clipped, thinned
from service.exports import Finished, chart_svg
from tests.page.accessibility import assert_accessible
from tests.support.orders import TERMS, order_of, order_with, three_jobs

SVG = "{http://www.w3.org/2000/svg}"
TEXT_BOXES = """() => [...document.querySelectorAll("text")].map(text => {
    const box = text.getBBox();
    return [text.textContent, box.x, box.y + 1, box.x + box.width, box.y + box.height - 1];
})"""


def drawn(run, width=960):
    return ElementTree.fromstring(chart_svg(run, width))


def texts(chart):
    return [text.text for text in chart.iter(f"{SVG}text")]


def of_class(chart, name):
    return chart.findall(f".//*[@class='{name}']")


def corners(path):
    return [(float(x), float(y)) for x, y in re.findall(r"([-\d.]+),([-\d.]+)", path.get("d"))]


def many_jobs(count, **fields):
    jobs = ((1 + at % 3, at % 17, 20, {"id": at}) for at in range(count))
    return order_of(*jobs, policy="spt", **fields)


def busy_shop(machine_count):
    """Eighty jobs, most of whose bars are too short for their ids."""
    machines = [{"id": f"M{at}"} for at in range(machine_count)]
    jobs = [
        {"id": f"WO-{at}", "price": 9, "operations": [{"duration": 1 + at % 4, "cost": 1}] * 2}
        for at in range(79)
    ]
    jobs.append({"id": "W", "duration": 90, "cost": 1, "price": 2})
    return {"machines": machines, "jobs": jobs, "policy": "as_given"}


@pytest.fixture
def every_kind(finish, finish_batch, study):
    wordy = {"id": "W" * 200, "name": "車" * 300}
    huge = order_of((1, 10**16, 2 * 10**16, wordy), (900_000_000, 1, 2), cash_floor=-(10**30))
    tiny = order_of(("0.000001", 0, 0), duration_unit="minutes", start_date="9999-12-30")
    flat = order_of((1, 1, 2), (2, 1, 3), opening_cash=10**17, reference="W" * 200)
    orders = [three_jobs(), three_jobs(cash_floor=0), order_with(TERMS, 1), huge, tiny, flat]
    kinds = (Kind.SCHEDULE, Kind.COMPARISON, Kind.FRONTIER)
    return [
        *(finish(order, kind) for order in orders for kind in kinds),
        finish(many_jobs(41, start_date="2027-03-04")),
        finish(many_jobs(81)),
        finish(many_jobs(700)),
        finish(busy_shop(3)),
        finish(busy_shop(14)),
        finish_batch(three_jobs(start_date="2027-03-04"), {"jobs": []}),
        finish_batch(three_jobs(start_date="2027-03-04"), huge),
        finish_batch({"jobs": []}),
        Finished(Kind.BATCH, None, None),
        study,
    ]


def test_bars_and_curve_share_one_time_axis(finish):
    chart = drawn(finish(three_jobs()))
    curve = corners(of_class(chart, "cash")[0])
    (left, zero), (right, closing) = curve[0], curve[-1]

    def at(time, cash):
        spot = left + (right - left) * time / 12, zero + (closing - zero) * cash / 23
        return pytest.approx(spot, abs=0.15)

    assert curve[1:-1] == [at(2, -1), at(2, 2), at(3, -4), at(3, 13), at(12, 10)]
    assert corners(of_class(chart, "given")[0])[1] == at(9, -3)
    assert corners(of_class(chart, "floor")[0])[0] == at(0, -5)
    assert corners(of_class(chart, "average")[0])[1] == at(12, 203 / 24)
    assert [(float(bar.get("x")), zero) for bar in of_class(chart, "bar")] == [
        *(at(0, 0), at(2, 0), at(3, 0))
    ]
    assert {"Floor −5", "Average 8.46", "Lowest −4 at day 3"} <= set(texts(chart))


def test_each_job_carries_its_index_and_figures(finish):
    title = drawn(finish(three_jobs())).find(f".//*[@data-job='1']/{SVG}title").text
    assert title == "B\nDay 2 to 3\nCost 6, price 17\nCash before 2, lowest −4, after 13"


def test_a_dated_plan_shows_dates_and_marks_late_jobs_by_shape(finish):
    late, on_time = (10, 1, 2, {"due": "2027-03-08"}), (20, 1, 2, {"due": "2027-04-01"})
    chart = drawn(finish(order_of(late, on_time, start_date="2027-03-01", policy="as_given")))
    assert {"15 Mar", "1 Mar 2027 to 30 Mar 2027", "1 job late"} <= set(texts(chart))
    bar, triangle, _ = of_class(chart, "late")
    assert corners(triangle)[0][0] > float(bar.get("x")) + float(bar.get("width"))
    assert chart.find(f".//{SVG}title").text.endswith("Due 8 Mar 2027, 2 days late")
    assert not of_class(chart, "given")


def test_what_lies_far_off_does_not_flatten_the_plan(finish):
    jobs = (9, 1, 2), (1, 1, 2, {"due": 1, "late_fee": 1000})
    chart = drawn(finish(order_of(*jobs, cash_floor=-(10**6))))
    assert {"Floor −1,000,000, off the scale", "As given, partly off the scale"} <= set(
        texts(chart)
    )
    heights = [y for _, y in corners(of_class(chart, "cash")[0])]
    assert max(heights) - min(heights) > 100


def test_users_text_stays_text(finish):
    job = {"id": "<script>x</script>", "name": "a\x00b\uffff & c"}
    chart = drawn(finish(order_of((1, 1, 2, job), reference='"><a>')))
    assert {"<script>x</script> · a\ufffdb\ufffd & c", 'Jobs and cash · "><a>'} <= set(texts(chart))


@pytest.mark.parametrize("width", [320, 960])
@pytest.mark.parametrize("order", [many_jobs(80), busy_shop(1), busy_shop(14)])
def test_each_of_eighty_jobs_is_labelled(finish, order, width):
    run = finish(order)
    labels = [set(texts(group)) for group in of_class(drawn(run, width), "job")]
    assert labels == [{job["id"]} for job in run.result["jobs"]]


def test_the_stressed_curve_lies_beneath_the_punctual_one_and_has_the_label(finish):
    jobs = ((2, 5, 9, {"customer": name}) for name in "xyz")
    chart = drawn(finish(order_of(*jobs, late_payers={"count": 1, "days": 5})))
    stressed, punctual = of_class(chart, "lows")[0], of_class(chart, "cash")[0]
    assert list(chart).index(stressed) < list(chart).index(punctual)
    label = next(each for each in chart.iter(f"{SVG}text") if each.text.startswith("If paid late"))
    depths = [max(y for _, y in corners(each)) for each in (punctual, stressed)]
    assert depths[0] < depths[1] < float(label.get("y")) - 12


def test_the_end_of_booked_work_is_marked(finish, finish_batch):
    paid_later = order_of((4, 1, 2, {"payment_delay": 30}), subsidiary="paint")
    assert "Booked work ends at day 4" in texts(drawn(finish(paid_later)))
    assert "Booked work ends at day 12" in texts(drawn(finish_batch(three_jobs())))
    batch = finish_batch(three_jobs(subsidiary="press"), paid_later)
    both = {"First subsidiary's work ends at day 4", "All booked work ends at day 12"}
    assert both <= set(texts(drawn(batch)))
    own = subsidiary_chart(batch.result["subsidiaries"][0], None, 960)
    assert b"Booked work ends at day 4" in own
    assert b"day 12" not in own


def test_a_subsidiarys_chart_finds_its_calendar_or_says_why_it_has_no_curve(finish_batch):
    batch = finish_batch(three_jobs(start_date="2027-03-04"), {"subsidiary": "bad"})
    bad, dated = (subsidiary_chart(each, None, 960) for each in batch.result["subsidiaries"])
    assert b"No order could be scheduled" in bad
    assert b"4 Mar 2027 to 15 Mar 2027" in dated


def test_a_large_order_makes_a_small_chart(finish):
    chart = chart_svg(finish(many_jobs(20_000)))
    assert len(chart) < 150_000
    assert b"data-job" not in chart


def test_thinning_keeps_each_pixels_extremes_in_order():
    spots = [(0.0, 5), (0.1, 6), (0.2, 9), (0.3, 4), (0.4, 1), (0.5, 2), (0.6, 3), (1.0, 7)]
    assert thinned(spots) == [(0.0, 5), (0.2, 9), (0.4, 1), (0.6, 3), (1.0, 7)]


def test_a_clipped_line_breaks_where_it_leaves():
    assert clipped([(0, 0), (2, 20), (4, 20), (6, 0)], 0, 10) == "M0,0 1,10M5,10 6,0"


def test_a_comparison_tells_its_curves_apart_without_colour(finish):
    chart = drawn(finish(three_jobs(policies=["max_average", "mprf"]), Kind.COMPARISON))
    curves = [of_class(chart, f"series-{number}")[0] for number in (1, 3, 8)]
    assert len({(each.get("stroke-width"), each.get("stroke-dasharray")) for each in curves}) == 3
    assert {"Profit ratio (mprf) †", "10.29", "8.46", "5.58"} <= set(texts(chart))


def test_a_frontier_marks_its_points_and_the_rules_on_them(finish):
    chart = drawn(finish(three_jobs(), Kind.FRONTIER))
    points = chart.findall(".//*[@data-point]")
    assert (chart.get("role"), [each.get("data-point") for each in points]) == ("group", [*"012"])
    assert points[1].find(f"{SVG}title").text == "Lowest cash −3, average cash 2.88"
    dot, square = points[1].find(f"{SVG}circle"), corners(of_class(chart, "rule")[3])
    centre = [sum(along) / 4 for along in zip(*square, strict=True)]
    assert centre == pytest.approx([float(dot.get("cx")), float(dot.get("cy"))], abs=0.15)
    assert {"mprf", "lcf_mpf", "spt", "as_given"} <= set(texts(chart))
    assert "edd" not in texts(chart)
    assert "edd" in texts(drawn(finish(order_of((1, 1, 2, {"due": 5})), Kind.FRONTIER)))


def test_a_batch_shows_the_groups_low_or_why_it_has_none(finish_batch):
    assert "Lowest −8 at day 3" in texts(drawn(finish_batch(three_jobs(), three_jobs())))
    assert "No order could be scheduled" in drawn(finish_batch({"jobs": []})).get("aria-label")


def test_a_studys_bars_are_in_proportion(study):
    chart = drawn(study)
    widths = [float(bar.get("width")) for bar in of_class(chart, "bar")]
    shares = [0.6 * width / max(widths) for width in widths]
    assert shares == pytest.approx([0.12, 0.06, 0.09, 0.6, 0, 0.001], abs=0.001)
    assert {"60.0%", "n/a", "tolerance 0.01"} <= set(texts(chart))


def test_every_chart_can_stand_in_a_page_with_a_strict_policy(every_kind):
    for chart in map(drawn, every_kind):
        assert chart.get("viewBox").startswith("0 0 960 ")
        assert chart.get("aria-label")
        for element in chart.iter():
            tag = element.tag.removeprefix(SVG)
            assert tag in ("svg", "g", "title", "rect", "circle", "path", "text")
            assert not element.attrib.keys() & {"style", "id", "href"}
            assert tag == "title" or element.get("class")


def test_no_label_overlaps_another_or_leaves_the_picture(browser, every_kind):
    page = browser.new_page()
    for width in (320, 600):
        for run in every_kind:
            page.evaluate("svg => document.body.innerHTML = svg", chart_svg(run, width).decode())
            boxes = page.evaluate(TEXT_BOXES)
            assert [box for box in boxes if box[1] < 0 or box[3] > width] == []
            assert [
                (one, other)
                for one, other in combinations(boxes, 2)
                if all(one[at] < other[at + 2] and other[at] < one[at + 2] for at in (1, 2))
            ] == []


def test_axe_finds_nothing_serious_in_any_chart(browser, every_kind):
    charts = b"".join(map(chart_svg, every_kind)).decode()
    page = browser.new_page()
    page.set_content(f'<html lang="en"><title>Charts</title><main>{charts}</main></html>')
    assert_accessible(page)


@pytest.mark.parametrize("bar", ["bar", "bar-2", "bar-3", "late"])
def test_a_label_on_a_bar_has_the_contrast_that_wcag_asks(bar):
    """axe-core cannot tell what lies behind a text in an SVG."""
    channels = (each / 255 for each in bytes.fromhex(LOOKS[bar]["fill"][1:]))
    linear = (((each + 0.055) / 1.055) ** 2.4 for each in channels)
    luminance = sum(map(mul, linear, (0.2126, 0.7152, 0.0722)))
    assert LOOKS["on-bar"]["fill"] == "#ffffff"
    assert 1.05 / (luminance + 0.05) >= 4.5


def test_a_width_out_of_range_is_refused(study):
    with pytest.raises(ValueError, match="320 to 2400"):
        chart_svg(study, 319)
