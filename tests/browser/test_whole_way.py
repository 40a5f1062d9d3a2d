"""From an empty warehouse to a signed report, in a Russian browser and with no terminal."""

import io
import re
import subprocess
import zipfile

import pytest
from playwright.sync_api import expect

import zapas
from tests.browser.driving import Visitor, serving
from tests.conftest import ROOT

TABLET = {"width": 768, "height": 1024}


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def pick(visitor, label, option):
    """A list closes when the page moves under it, so this waits until the page is still."""
    field = visitor.page.get_by_role("combobox", name=label).first
    field.scroll_into_view_if_needed()
    visitor.settle()
    visitor.page.wait_for_function(
        "() => !document.getAnimations().some(e => e.playState == 'running')"
    )
    field.click()
    visitor.page.get_by_role("option", name=option).first.click()


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path().read_bytes()


def test_the_tutorials_workbook_becomes_a_signed_report(browser, program, tmp_path):
    db = tmp_path / "Съёмка 2026" / "zapas.duckdb"
    db.parent.mkdir()
    with serving(db) as server, Visitor(browser, server.address, locale="ru-RU") as visitor:
        page = visitor.page
        assert "Загрузить демонстрацию" in visitor.open()
        page.get_by_label("Название запаса").fill("Учебный краб")
        pick(visitor, "Промысловая зона", "61.01")
        press(page, "Завести запас")

        page.get_by_role("link", name="Следующий шаг: Исходные данные").click()
        page.locator("input[type=file]").set_input_files(ROOT / "docs" / "tutorial" / "crab.xlsx")
        press(page, "Загрузить в хранилище")
        page.get_by_role("link", name="следующему шагу").click()

        page.get_by_role("link", name="Следующий шаг: Оценка").click()
        pick(visitor, "Метод", "Траловая съёмка")
        expect(page.get_by_role("heading", name="Траловая съёмка")).to_be_visible()
        page.locator(".st-key-launch button").click()
        press(page, "Сохранить")
        page.get_by_role("link", name="следующему шагу").click()

        expect(page.get_by_text("считаются все группы вместе")).to_be_visible()
        page.get_by_text("Её съёмка и группа").click()
        pick(visitor, "series", re.compile("пострекрут", re.I))
        page.get_by_label("Доля изъятия при запасе").fill("12,5%")
        expect(page.get_by_text("Укажите источник")).to_be_visible()
        page.get_by_label("Источник: документ").fill("Протокол № 7")
        expect(page.get_by_text("даёт долю изъятия 12,5%")).to_be_visible()
        page.set_viewport_size(TABLET)
        page.reload()
        expect(page.get_by_text("даёт долю изъятия 12,5%")).to_be_visible()
        assert visitor.fits()
        press(page, "Сохранить")
        expect(page.get_by_text("Всё сохранено")).to_be_visible()

        page.get_by_role("link", name="Текст авторов").click()
        page.get_by_role("textbox", name="окружающую среду").fill("Прилов ничтожен.")
        expect(page.get_by_text("Ещё не сохранено")).to_be_visible()
        page.reload()
        press(page, "Сохранить")
        expect(page.get_by_text("Он войдёт в отчёт")).to_be_visible()

        page.get_by_role("link", name="Следующий шаг: Отчёт и подпись").click()
        pick(visitor, "Рекомендовать", "Другую величину")
        page.get_by_label("ОДУ, т").fill("1 200")
        page.get_by_label("Обоснование; оно").fill("Округлено вниз")
        press(page, "Сохранить")
        expect(page.frame_locator("iframe").get_by_text("Прилов ничтожен.")).to_be_visible()
        press(page, re.compile(r"Подписать 1\s200 т на 2027 год"))
        signed = page.locator(".st-key-panel-sign").get_by_role("button", name="PDF")
        pdf = downloaded(page, signed)
        folder = downloaded(page, page.get_by_role("button", name="ZIP"))
        assert visitor.fits()

    printed = subprocess.check_output([program("pdftotext"), "-", "-"], input=pdf).decode()
    assert all(said in printed for said in ("Подписано", "Протокол № 7", "Прилов ничтожен"))
    zipfile.ZipFile(io.BytesIO(folder)).extractall(tmp_path / "review")
    review = tmp_path / "review.duckdb"
    zapas.run(tmp_path / "review" / "stock.toml", formats=(), db=review)
    [ours] = zapas.sql("SELECT tac_t, rule_tac_t FROM advice", db=review).itertuples(index=False)
    stock = "SELECT value FROM estimates WHERE series = 'postrecruit' AND quantity = 'biomass'"
    stock_t = zapas.sql(f"{stock} AND year = 2025", db=db)["value"].item()
    assert ours == (1200, pytest.approx(0.125 * stock_t, abs=1))
    assert zapas.sql("SELECT tac_t FROM signed_advice", db=db)["tac_t"].item() == 1200
