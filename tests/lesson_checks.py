"""A pytest plugin. After nbval has run a lesson, go on in its kernel with in_kernel.py."""

from pathlib import Path

import nbformat
import pytest

CHECKS = ("sliders", "exercises")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    from nbval.plugin import IPyNbCell

    script = Path(__file__).with_name("in_kernel.py")
    last = {item.parent: item for item in items if isinstance(item, IPyNbCell)}
    for lesson, final in last.items():
        for check in reversed(CHECKS):
            code = f"__import__('runpy').run_path({str(script)!r})[{check!r}]"
            cell = nbformat.v4.new_code_cell(f"{code}({str(lesson.path)!r}, globals())")
            options = final.options | {"check": False, "check_exception": False, "skip": False}
            item = IPyNbCell.from_parent(
                lesson, name=check, cell_num=final.cell_num + 1, cell=cell, options=options
            )
            items.insert(items.index(final) + 1, item)
