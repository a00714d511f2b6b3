"""The course in Chromium, from the first lesson to the last."""

import re

from playwright.sync_api import expect

from qubosa.study.lessons.course import LESSONS

# A run of each lesson, and how it is reported once it is over.
RUNS = {
    "t0": ("T0 = 5 m", "in a local minimum"),
    "tour": ("Anneal", "Always driving to the nearest stop"),
    "lambda": ("λ = 100 m", re.compile(r"No tour, \d+ stops skipped")),
    "schedule": ("A bit for each block", "Best search: the shortest route"),
    "proof": ("Find and prove", "Proven shortest"),
}


def switch_bits(tab):
    total = tab.page.locator(".formula .total")
    expect(total).to_contain_text("10 m")
    for name in ("node s", "edge s–a", "node a", "edge a–b", "node b", "edge b–t"):
        tab.page.get_by_role("switch", name=name).click()
    tab.page.get_by_role("switch", name="node t").press("Enter")
    expect(total).to_contain_text("The shortest route8 m")


def step_through(tab):
    lit = tab.page.locator(".algorithm .lit")
    tab.press("Next line")
    expect(lit).to_contain_text("while")
    tab.press("Next flip")
    expect(lit).to_contain_text("refuse")
    expect(tab.page.locator(".dice")).to_contain_text(re.compile(r"e−10/8 = 0\.287u = 0\.[3-9]"))
    tab.press("To the end")
    tab.sees("This is the best state, at 8 m")


def move_blocks(tab):
    for block, reading in {"A": "every move is now longer", "B": "30 m longer"}.items():
        tab.page.get_by_role("button", name=f"Block {block}").click()
        tab.sees(reading)
    tab.page.get_by_role("button", name="Block C").press("Enter")
    tab.sees("140 m: the shortest route")


def drag_the_temperature(tab):
    # The slider has its place once the last lesson has left the page.
    tab.map_frame()
    tab.settle()
    box = tab.page.get_by_role("slider", name="Temperature").bounding_box()
    mouse, middle = tab.page.mouse, box["y"] + box["height"] / 2
    mouse.move(box["x"] + box["width"] - 6, middle)
    mouse.down()
    mouse.move(box["x"] + 0.9 * box["width"], middle, steps=3)
    # The button is still down.
    expect(tab.page.locator(".dial")).to_have_text(re.compile(r"T = [56]\d\d m$"))
    tab.sees(re.compile(r"Gap \d{3}%"))
    mouse.move(box["x"], middle, steps=3)
    mouse.up()
    tab.sees("T = 3 m")
    tab.sees(re.compile(r"Gap [\d.]{1,2}\d?%(?<!\d{3}%)|The shortest route"))


def play(tab, button):
    film = "document.querySelector('.player').player.film"
    before = tab.page.evaluate(f"{film}.id")
    tab.page.get_by_role("button", name=re.compile(f"{re.escape(button)}$")).click()
    tab.page.wait_for_function(f"before => {film}.autoplay && {film}.id !== before", arg=before)
    tab.page.get_by_role("slider", name="Step").press("End")
    expect(tab.page.locator(".after-the-run")).to_be_visible()


def build_the_curve(tab):
    tab.sees("Make a guess")
    dots = tab.page.locator(".traceafterruns .point")
    for count, button in enumerate(["α = 0.99", "α = 0.99", "α = 0.9999"], 1):
        play(tab, button)
        expect(dots).to_have_count(count)
    heights = [dot.bounding_box()["y"] for dot in dots.all()]
    assert heights[0] != heights[1]
    assert heights[2] > max(heights[:2])


def find_the_range(tab):
    play(tab, "λ = 0.5")
    tab.sees(re.compile(r"\d+ rules are broken"))
    expect(tab.on_map("path.broken").first).to_be_visible()
    play(tab, "λ = 1.2")
    expect(tab.page.locator(".traceafterruns .point")).to_have_count(2)
    expect(tab.on_map("path.broken")).to_have_count(0)


def test_a_student_walks_the_course_one_screen_at_a_time(tab):
    by_hand = {
        "qubo": switch_bits,
        "step": step_through,
        "move": move_blocks,
        "temperature": drag_the_temperature,
        "alpha": build_the_curve,
        "cameras": find_the_range,
    }
    tab.open("lessons")
    for key, lesson in list(LESSONS.items())[:-1]:
        tab.sees(lesson.question)
        if key in by_hand:
            by_hand[key](tab)
        else:
            button, ending = RUNS[key]
            tab.sees("Make a guess")
            play(tab, button)
            tab.sees(ending)
        answer = tab.page.locator("details.words p").first
        expect(answer).to_be_hidden()
        tab.page.get_by_text("Show the answer").click()
        expect(answer).to_be_visible()
        assert tab.query == {"lesson": key}
        main = tab.page.get_by_test_id("stMain")
        assert main.evaluate("main => main.scrollHeight <= main.clientHeight"), key
        tab.press("Next")
    expect(tab.page).to_have_url(re.compile("lesson=challenge"))


def test_back_goes_to_the_lesson_before_and_old_links_lead_on(tab):
    def is_at(key):
        tab.sees(LESSONS[key].question)
        expect(tab.page).to_have_url(re.compile(f"lesson={key}$"))

    tab.open("lessons", lesson="nonsense")
    tab.sees("There is no lesson called")
    is_at("qubo")
    tab.choose("Lesson", LESSONS["move"].title)
    is_at("move")
    tab.press("Back")
    is_at("step")
    tab.go("QUBO")
    tab.sees("Switch bits")
    for key in ("step", "move", "qubo"):
        tab.page.go_back()
        is_at(key)
    tab.page.go_forward()
    is_at("move")
    tab.choose("Lesson", LESSONS["challenge"].title)
    tab.sees("Play with a class")
    tab.page.go_back()
    is_at("move")
    tab.page.reload()
    is_at("move")
    tab.open("lessons", lesson="success")
    is_at("t0")
