"""Every public name explains itself, and its example is true."""

import doctest
import importlib
import inspect
import pkgutil

import pytest

import bedlab
from bedlab._checks.settings import KNOWN

MODULES = [module.name for module in pkgutil.walk_packages(bedlab.__path__, "bedlab.")]


def public_names():
    public = [name for name in MODULES if name.count(".") == 1 and "._" not in name]
    for module in map(importlib.import_module, ["bedlab", *public]):
        for name in module.__all__:
            yield f"{module.__name__}.{name}"
            if inspect.isclass(kind := getattr(module, name)):
                members = sorted(set(dir(kind)) - set(dir(Exception)))
                yield from (f"{module.__name__}.{name}.{m}" for m in members if m[0] != "_")


def arguments_of(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return []
    return [name for name in inspect.signature(thing).parameters if name[0] != "_"]


def resolved(path):
    thing = bedlab
    for name in path.split(".")[1:]:
        thing = getattr(thing, name, None)
    return thing


@pytest.mark.parametrize("path", list(public_names()))
def test_a_public_name_has_a_docstring_that_names_its_arguments(path):
    thing = resolved(path)
    if isinstance(thing, property):
        assert thing.__doc__
    elif callable(thing):
        said = inspect.getdoc(thing) or ""
        assert said
        arguments = arguments_of(thing)
        plain = {"self", "case", "plan", "plans", "ax", "season", "changes", "settings"}
        assert [name for name in arguments if name not in said and name not in plain] == []


def test_the_help_of_a_case_lists_every_setting():
    assert {name for name in KNOWN if f"{name}:" not in bedlab.Case.__doc__} == set()


def test_the_examples_give_what_they_show(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    modules = [importlib.import_module(name) for name in MODULES if "__main__" not in name]
    results = [doctest.testmod(module) for module in [bedlab, *modules]]
    assert sum(result.attempted for result in results) > 20
    assert sum(result.failed for result in results) == 0
