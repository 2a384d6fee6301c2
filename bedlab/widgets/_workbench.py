"""Bring a region, see what was understood, explore it, and take the results away."""

import base64
from collections.abc import Callable
from functools import cache
from html import escape

import ipywidgets as ipw
from IPython.core.getipython import get_ipython

from bedlab._briefing.report import briefing
from bedlab._files.load import load_case
from bedlab._files.save_case import case_workbook
from bedlab._files.save_plan import plan_workbook
from bedlab._files.template import template_from
from bedlab.case import Case
from bedlab.figures._output import Bundle
from bedlab.widgets._explorer import WIDE, describe, paragraph, row
from bedlab.widgets._from_downloads import FromDownloads
from bedlab.widgets._record import Recorded, walk
from bedlab.widgets._region import RegionExplorer
from bedlab.widgets._upload import Upload


def _link(text: str, name: str, make: Callable[[], bytes]) -> str:
    try:
        data = base64.b64encode(make()).decode()
    except Exception as error:  # the other downloads may still be had
        return paragraph(f"No {name}: {describe(error)}", alert=True)
    return (
        f'<a download="{name}" href="data:application/octet-stream;base64,{data}" '
        f'style="margin:0 1em;color:#0072B2;text-decoration:underline">{text}</a>'
    )


class Workbench(Recorded):
    def __init__(self, case: Case) -> None:
        self.form = FromDownloads()
        self.build = ipw.Button(description="Build the region", button_style="primary", layout=WIDE)
        self.upload = Upload(description="Upload a workbook", accept=".xlsx,.ods,.zip")
        self.prepare = ipw.Button(
            description="Prepare the plan and briefing", button_style="primary", layout=WIDE
        )
        self.message, self.understood = ipw.HTML(), ipw.HTML()
        self.links, self.page = ipw.HTML(), ipw.HTML()
        self.understood.add_class("jp-RenderedHTMLCommon")
        template = _link(
            "Download the template", "my-region.xlsx", lambda: case_workbook(template_from(case))
        )
        self._holder, self._built = ipw.VBox(), False
        self._show(case)
        self.message.value = paragraph(f"Until you bring a region, this shows {case.name}.")
        otherwise = ipw.Label("or, in place of the three steps:")
        top = row(self.build, otherwise, self.upload, ipw.HTML(template))
        bottom = row(self.prepare, self.links)
        parts = [self.form, top, self.message, self.understood, self._holder, bottom, self.page]
        super().__init__(parts)
        self.form.on_change(self._form_changed)
        self.build.on_click(lambda _: self._bring(self.form.case, built=True))
        self.upload.observe(lambda _: self._bring(lambda: load_case(self.upload.value)), "value")
        self.prepare.on_click(self._prepare)

    def record(self, png: bool = True) -> Bundle:
        """The region and its picture. The form is of no use without a kernel."""
        data = self.explorer.record(png)
        said = paragraph(f"The workbench needs Jupyter. It last showed {self.case.name}.")
        inside = data["text/html"].replace("bedlab-explorer", "bedlab-panel", 1)
        return data | {"text/html": said + inside}

    def _show(self, case: Case) -> None:
        _, *old = walk(self._holder)
        self.case, self.explorer = case, RegionExplorer(case)
        self.understood.value = case._repr_html_()
        self._holder.children = [self.explorer]
        for control in self.explorer.sliders.values():
            control.observe(self._withdraw_links, "value")
        self._withdraw_links()
        self.prepare.disabled = False
        for widget in old:
            widget.close()

    def _withdraw_links(self, _: object = None) -> None:
        self.links.value = self.page.value = ""  # they would no longer match the picture

    def _form_changed(self, _: object) -> None:
        if self._built:
            self._withdraw_links()
            self.prepare.disabled = True
            self.message.value = paragraph("The steps have changed. Build the region again.", True)

    def _bring(self, read: Callable[[], Case], built: bool = False) -> None:
        self.message.value = paragraph("Working…")
        try:
            self._show(read())
        except Exception as error:
            kept = f"\nNothing was changed: this is still {self.case.name}."
            self.message.value = paragraph(describe(error) + kept, alert=True)
        else:
            self._built = built
            done = "Built the region" if built else f"Read {self.upload.value.name}"
            self.message.value = paragraph(f"{done}. Check what was understood:")

    def _prepare(self, _: object) -> None:
        if self.explorer.message.value:
            self.links.value = paragraph("There is no plan for these settings.", alert=True)
            return
        self.links.value = paragraph("Working…")
        plan = self.explorer.plan

        def shown_briefing() -> bytes:
            page = briefing(plan)
            self.page.value = (
                f'<iframe title="The briefing" sandbox srcdoc="{escape(page.decode())}" '
                'style="width:99%;height:560px;border:1px solid #999"></iframe>'
            )
            return page

        self.links.value = (
            _link("Download the briefing", "briefing.html", shown_briefing)
            + _link("Download the plan", "plan.xlsx", lambda: plan_workbook(plan))
            + _link("Download the region", "region.xlsx", lambda: case_workbook(self.explorer.case))
        )


@cache
def _made_by(cell: str, case: Case) -> Workbench:
    """One for each case and text of a cell."""
    return Workbench(case)


def workbench(case: Case) -> Workbench:
    """Starts on `case`. Its `.case` is the latest region that was built or read without fault.

    Running its cell again, as Run All does, shows the same workbench with all that was put in it.
    """
    cell = getattr(get_ipython(), "parent_header", {}).get("content", {}).get("code")
    return _made_by(cell, case) if cell else Workbench(case)
