"""Write the generated pages of docs/reference. `make reference` runs this.

Each page keeps its own opening, down to the line `MARK`. All that follows comes from the code: the
docstrings, the commands' parsers, the config's schema and the calls that make warnings. Where the
code has no words for a config key, a column or a warning, the files in docs/meanings have them.

The text must be the same on every version of Python and of the libraries. So it shows no type
annotations, and it uses neither argparse's layout nor pydantic's JSON schema.
"""

import argparse
import ast
import inspect
import json
import re
import tomllib
from collections import defaultdict
from importlib import import_module
from pathlib import Path
from types import NoneType
from typing import Annotated, Literal, get_args, get_origin

import yaml
from pydantic import BaseModel
from pydantic.fields import FieldInfo

import thinship as ts
from thinship.cli.main import _parser
from thinship.models.registry import choice_options
from thinship.pipeline.schema import Config
from thinship.support.options import Option, OptionGroup, options_of
from thinship.surveys.sections import _MEANINGS as FLAGS_OF_WAKES

DOCS = Path(__file__).parent
PACKAGE = Path(ts.__file__).parent
MARK = "<!-- `make reference` writes the rest of this page. Edit the code or docs/meanings. -->"


def meanings(name):
    return tomllib.loads((DOCS / "meanings" / f"{name}.toml").read_text(encoding="utf-8"))


def check_same(name, in_code, described):
    """Stop if a file of meanings lacks something that the code has, or has something more."""
    faults = [f"add {each}" for each in sorted(set(in_code) - set(described))]
    faults += [f"remove {each}" for each in sorted(set(described) - set(in_code))]
    if faults:
        raise LookupError(f"docs/meanings/{name}.toml: {'; '.join(faults)}")


def table(headings, rows):
    def line(cells):
        return f"| {' | '.join(' '.join(cell.split()) for cell in cells)} |"

    return "\n".join([line(headings), "|---" * len(headings) + "|", *map(line, rows)])


def markdown(text):
    """Words from the code, in which only backticks are markup. A page of the manual is a link."""
    parts = text.split("`")
    parts[::2] = [re.sub(r"([*|\[\]])", r"\\\1", part) for part in parts[::2]]
    parts[::2] = [re.sub(r"(?<![\w-])--[a-z][\w-]*", r"`\g<0>`", part) for part in parts[::2]]

    def link(page):
        target = f"../{page[1]}".removeprefix("../reference/")
        return f"[{page[0]}]({target})"

    return re.sub(r"docs/([\w/-]+\.md)", link, "`".join(parts))


def link_to(title):
    anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
    return f"[{title}](#{anchor})"


def number(value):
    return re.sub(r"e-0", "e-", f"{value:,.10g}")


def limits_of(option):
    """Sentences on the values that an option allows, and on those that get no warning."""
    sentences = []
    # A bound of a million or more only guards the arithmetic, and would distract a reader.
    if option.limit and re.fullmatch(r"must lie [^+]*", option.limit.demand):
        sentences.append(f"It {option.limit.demand}.")
    if plausible := option.plausible:
        low, high = plausible.possible
        if high < 1e6 and not sentences:
            span = f"{number(low)} and {number(high)} {plausible.unit}".strip()
            sentences.append(f"It must lie between {span}.")
        low, high = plausible.usual
        sides = [f"below {number(low)}"] * (low > plausible.possible[0])
        sides += [f"above {number(high)}"] * (high < plausible.possible[1])
        if sides:
            sentences.append(f"A value {' or '.join(sides)} {plausible.unit} gets a warning.")
    return sentences


# The library

#: The heading for the names of each folder of the package. Any other folder's names come last.
SUBJECTS = {
    "jobs": "Ships and jobs",
    "hulls": "Hulls",
    "models": "Models",
    "wake": "Waves",
    "water": "Waves",
    "resistance": "Wave resistance",
    "records": "Records and tracks",
    "tracks": "Records and tracks",
    "basin": "The simulated basin",
}
OTHERS = "Other names"


def library():
    sections = {title: [] for title in (*SUBJECTS.values(), OTHERS)}
    for name in ts.__all__:
        folder = getattr(ts, name).__module__.split(".")[1]
        sections[SUBJECTS.get(folder, OTHERS)].append(name)
    rows = ([link_to(title), ", ".join(map(link_to, names))] for title, names in sections.items())
    yield from ("## The public names", table(["Subject", "Names"], rows))
    for title, names in sections.items():
        yield f"## {title}"
        for name in names:
            yield from described(name, getattr(ts, name))
            for method in vars(ts.Ship) if name == "Ship" else ():
                if not method.startswith("_"):
                    yield from described(f"Ship.{method}", getattr(ts.Ship, method))


def described(name, thing):
    """A public name's heading, its signature and its docstring. Arguments go into tables."""
    yield f"### {name}"
    if not (inspect.isclass(thing) and issubclass(thing, Exception)):
        yield f"```text\n{signature(name, thing)}\n```"
    for paragraph in re.sub(r"\n\nArgs:\n", joined, inspect.getdoc(thing)).split("\n\n"):
        if re.match(r" *\w+: ", paragraph):
            entries = re.findall(r"^( *)(\w+): (.*(?:\n\1 +.*)*)", paragraph, re.M)
            rows = ([f"`{key}`", markdown(text)] for _, key, text in entries)
            yield table(["Argument", "Meaning"], rows)
        elif paragraph:
            yield markdown(" ".join(paragraph.split()))


def joined(heading):
    """What stands for a heading `Args:`. A second list of arguments continues the first."""
    return "\n" if "Args:" in heading.string[: heading.start()] else "\n\n"


def signature(name, thing):
    """The call with its defaults, on lines that fit the page."""
    words = []
    for each in inspect.signature(thing).parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if each.kind is each.VAR_KEYWORD:
            words.append(f"**{each.name}")
        elif each.default is not each.empty:
            words.append(f"{each.name}={as_python(each.default)}")
        elif each.name != "self":
            words.append(each.name)
    lines = [f"{name}("]
    for word in words:
        if len(lines[-1] + word) > 80:
            lines.append("    ")
        lines[-1] += f"{word}, "
    return "\n".join(line.rstrip() for line in lines).removesuffix(",") + ")"


def as_python(value):
    if isinstance(value, float):
        return number(value).replace(",", "_")
    return f'"{value}"' if isinstance(value, str) else getattr(value, "__name__", repr(value))


# The commands

#: A group is listed once for all its commands, if they have over this share of its flags in common.
SHARED = 0.7


def commands():
    choice = next(a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    parsers, known = choice.choices, declared_options()
    groups = {name: flag_groups(parser, known) for name, parser in parsers.items()}
    shared = shared_groups(groups.values())
    summaries = ([link_to(name), p.description.partition("\n")[0]] for name, p in parsers.items())
    yield from ("## The commands", table(["Command", "What it does"], summaries))
    for name, parser in parsers.items():
        yield f"## {name}"
        yield f"```text\n{parser.usage % {'prog': f'thinship {name}'}}\n```"
        yield markdown(" ".join(parser.description.split()))
        if links := [link_to(title) for title in groups[name] if title in shared]:
            yield f"It also takes these groups of shared flags: {'; '.join(links)}."
        for title, (about, rows) in groups[name].items():
            if own := [row for row in rows if row not in shared.get(title, ("", ()))[1]]:
                yield from [f"**{title}.** {about}".strip()] * bool(title)
                yield table(["Flag" if title else "Argument", "Meaning"], own)
    yield "## Shared flags"
    for title, (about, rows) in shared.items():
        takers = ", ".join(link_to(name) for name in groups if title in groups[name])
        yield f"### {title}"
        yield f"These flags belong to {takers}. {about}".strip()
        yield table(["Flag", "Meaning"], rows)


def declared_options():
    """Every option that may be behind a flag."""

    def groups_under(kind):
        return [each for child in kind.__subclasses__() for each in (child, *groups_under(child))]

    groups = [each for each in groups_under(OptionGroup) if each.__module__.startswith("thinship.")]
    sources = ts.read_hull, ts.read_record, choice_options(), *groups
    return [option for source in sources for option in options_of(source).values()]


def flag_groups(parser, known):
    """The description and the rows of each group, by its title. Ungrouped flags have no title."""
    groups = {"": ("", [])}
    for index, group in enumerate(parser._action_groups):
        actions = [each for each in group._group_actions if each.dest not in ("help", "json")]
        title = group.title if index > 1 else ""  # argparse's own two groups come first
        about = markdown(group.description or "")
        if rows := [flag_row(action, known) for action in actions]:
            groups.setdefault(title, (about, []))[1].extend(rows)
    return groups


def flag_row(action, known):
    names = action.metavar or action.dest.upper()
    if isinstance(names, str):
        names = [names] * (action.nargs if isinstance(action.nargs, int) else 1)
    values = " ".join(names) + " …" * (action.nargs == "+")
    flags = ", ".join(f"`{f'{flag} {values}'.strip()}`" for flag in action.option_strings)
    text = action.help % {"default": action.default}
    sentences = [markdown(text)]
    if action.choices:
        sentences.append(f"The choices are {', '.join(f'`{each}`' for each in action.choices)}.")
    if alike := [each for each in known if each.name == action.dest and each.help in text]:
        sentences += limits_of(max(alike, key=lambda each: len(each.help)))
    return flags or f"`{values}`", " ".join(sentences)


def shared_groups(commands):
    """The rows that all the groups of one title have in common, if several commands have it."""
    alike = defaultdict(list)
    for groups in commands:
        for title, group in groups.items():
            alike[title].append(group)
    shared = {}
    for title, ((about, rows), *others) in alike.items():
        common = [row for row in rows if all(row in other for _, other in others)]
        if title and others and len(common) > SHARED * len(rows):
            shared[title] = about, common
    return shared


# The config

PAPER_CONFIG = yaml.safe_load((DOCS.parent / "config.yaml").read_text(encoding="utf-8"))
BOUNDS = {"gt": "above {}", "ge": "at least {}", "lt": "below {}", "le": "at most {}"}


def config():
    """A table for each class of section. docs/meanings/config.toml has their order and titles."""
    described, places = meanings("config"), defaultdict(list)
    for kind, path in sections_in(Config):
        places[kind].append(path)
    check_same("config", [kind.__name__ for kind in places], described)
    kinds = {kind.__name__: kind for kind in places}
    for name, section in described.items():
        kind, words = kinds[name], section.get("keys", {})
        undescribed = [key for key in kind.model_fields if not option_behind(kind, key)]
        check_same("config", {*undescribed, *words.keys() & kind.model_fields.keys()}, words)
        yield f"{'#' * section['level']} {section['title']}"
        paths = [".".join(path) for path in places[kind] if path]
        if paths:
            more = f" and {len(paths) - 4} more places" * (len(paths) > 4)
            yield f"These keys go under {', '.join(f'`{each}`' for each in paths[:4])}{more}."
        yield from filter(None, [section.get("about", "").strip()])
        keys = dict.fromkeys([*words, *kind.model_fields])
        rows = [key_row(kind, key, words.get(key), places[kind], described) for key in keys]
        yield table(["Key", "Meaning", "Default"], rows)


def parts_of(annotation, path=()):
    """Each type and each mark inside an annotation, with the path of names that leads to it."""
    yield annotation, path
    if get_origin(annotation) is dict:
        yield from parts_of(get_args(annotation)[1], (*path, "NAME"))
    elif isinstance(annotation, FieldInfo):
        yield from ((mark, path) for mark in annotation.metadata)
    elif get_origin(annotation) is not Literal:
        for inner in get_args(annotation):
            yield from parts_of(inner, path)


def is_section(part):
    return inspect.isclass(part) and get_origin(part) is None and issubclass(part, BaseModel)


def sections_in(kind, path=()):
    yield kind, path
    for key, field in kind.model_fields.items():
        for part, inner in parts_of(field.annotation, (*path, key)):
            if is_section(part):
                yield from sections_in(part, inner)


def option_behind(kind, key):
    marks = kind.model_fields[key].metadata
    return next((mark for mark in marks if isinstance(mark, Option)), None)


def key_row(kind, key, words, paths, described):
    field, option = kind.model_fields[key], option_behind(kind, key)
    parts = [part for part, _ in parts_of(Annotated[field.annotation, field])]
    sentences = [words or markdown(option.help), *(limits_of(option) if option else ())]
    choices = [each for part in parts if get_origin(part) is Literal for each in get_args(part)]
    if unnamed := [each for each in choices if f"`{each}`" not in sentences[0]]:
        sentences.append(f"The choices are {', '.join(f'`{each}`' for each in unnamed)}.")
    bounds = {
        text.format(number(getattr(part, name))): None
        for name, text in BOUNDS.items()
        for part in parts
        if type(part).__name__ == name.title()
    }
    if bounds and list(bounds) != ["above 0"]:
        sentences.append(f"It must be {' and '.join(bounds)}.")
    for part in parts:
        if type(part).__name__ == "MaxLen" and {list, dict} & set(map(get_origin, parts)):
            sentences.append(f"There may be up to {part.max_length:,}.")
    for inner in dict.fromkeys(filter(is_section, parts)):
        sentences.append(f"See {link_to(described[inner.__name__]['title'])}.")
    return f"`{key}`", " ".join(sentences), default_of(field, [(*path, key) for path in paths])


def default_of(field, paths):
    """The paper's config lies under every other, so its values are the defaults of its keys."""
    values = [value for path in paths if (value := papers_value(path)) is not None]
    if any(isinstance(value, dict | BaseModel) for value in [*values, field.default]):
        return ""
    if len(set(map(str, values))) > 1:
        return "The paper's"
    if not values and field.is_required():
        return "Required"
    value = values[0] if values else field.default
    return "" if value in (None, [], [None]) else f"`{as_yaml(value)}`"


def papers_value(path):
    value = PAPER_CONFIG
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def as_yaml(value):
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_yaml, value))}]"
    if isinstance(value, bool | NoneType):
        return json.dumps(value)
    return value if isinstance(value, str) else number(value).replace(",", "")


# The columns and the warnings


def columns():
    for section in meanings("columns").values():
        yield f"{'#' * section['level']} {section['title']}"
        yield from filter(None, [section.get("about", "").strip()])
        rows = [
            [", ".join(f"`{name}`" for name in names.split(", ")), text]
            for names, text in section.get("columns", {}).items()
        ]
        yield from [table(["Name", "Meaning"], rows)] * bool(rows)


def undescribed_columns(names, *sections):
    """The names that these sections of docs/meanings/columns.toml lack.

    A word in capitals, as in `cw_MODEL`, stands for any text.
    """
    described = meanings("columns")
    entries = [entry for section in sections for entry in described[section]["columns"]]
    pattern = "|".join(
        re.sub(r"[A-Z]{3,}", ".+", re.escape(name))
        for entry in entries
        for name in entry.split(", ")
    )
    return sorted({name for name in names if not re.fullmatch(pattern, name)})


def warning_codes():
    """Whether each code in the source is ever grave. A code that is passed on is not counted."""
    codes = {code: False for code, _ in FLAGS_OF_WAKES.values()}
    for path in sorted(PACKAGE.rglob("*.py")):
        source = path.read_text(encoding="utf-8")
        if "Notice(" not in source and ".doubt(" not in source:
            continue
        for call in ast.walk(ast.parse(source)):
            if isinstance(call, ast.Call) and call.args and (code := code_in(call, path)):
                is_grave = any(getattr(node, "attr", "") == "GRAVE" for node in ast.walk(call))
                codes[code] = codes.get(code, False) or is_grave
    return codes


def code_in(call, path):
    if getattr(call.func, "id", "") != "Notice" and getattr(call.func, "attr", "") != "doubt":
        return None
    first = call.args[0]
    if isinstance(first, ast.Name) and first.id.isupper():
        module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        return getattr(import_module(module), first.id)
    return first.value if isinstance(first, ast.Constant) else None


def warnings():
    codes, described = warning_codes(), meanings("warnings")
    check_same("warnings", codes, [code for section in described.values() for code in section])
    for title, section in described.items():
        rows = ([f"`{code}`" + " (grave)" * codes[code], text] for code, text in section.items())
        yield from (f"## {title}", table(["Code", "What it means, and what to do"], rows))


PAGES = {f"{page.__name__}.md": page for page in (library, commands, config, columns, warnings)}


def text_of(name):
    """What a page should hold: its own opening, and then the generated part."""
    opening = (DOCS / "reference" / name).read_text(encoding="utf-8").partition(MARK)[0]
    return "\n\n".join([opening.rstrip(), MARK, *PAGES[name]()]) + "\n"


if __name__ == "__main__":
    for name in PAGES:
        (DOCS / "reference" / name).write_text(text_of(name), encoding="utf-8")
