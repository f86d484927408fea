"""Describe the public surface: names with their parameters, flags, and JSON keys.

`surface-0.1.0.json` is this description of commit 1bc734d, and `surface-0.2.0.json` of b80c393.
They are never edited. Each names the packages, the commands and the runs that it describes.
"""

import importlib
import inspect
import re

FILES = {
    "adapter.py": "def perron_root(matrix):\n    return len(matrix)\n",
    "true.py": "def guess(matrix):\n    return True\n",
    "pairs.py": "def guess(matrix, pair):\n    return matrix[pair] < 2\n",
    "ratio.py": "def consistency_ratio(matrix):\n    return 0.0\n",
}


def parameters(function):
    """List each parameter as [name, kind, the repr of its default or None]."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def names(package):
    """Map each public name, and each public member of a class, to its parameters or None."""
    module, found = importlib.import_module(package), {}
    for name in module.__all__:
        value = getattr(module, name)
        is_error = inspect.isclass(value) and issubclass(value, Exception)
        found[name] = parameters(value) if callable(value) and not is_error else None
        if inspect.isclass(value) and not is_error:
            for member in (*vars(value), *inspect.get_annotations(value)):
                attribute = getattr(value, member, None)
                if inspect.isfunction(attribute) and not member.startswith("_"):
                    found[f"{name}.{member}"] = parameters(attribute)
                elif not member.startswith("_"):
                    found[f"{name}.{member}"] = None
    return found


def flags(help_text):
    """List the flags that a help page defines."""
    starts = re.findall(r"^  ((?:-[\w-]+,? )+)", help_text, re.MULTILINE)
    return sorted(flag.strip(",") for start in starts for flag in start.split())


def keys(value, path="$"):
    """Return the path of each key, with its JSON type. A key that is data, as a size, is `*`."""
    kind = "number" if type(value) in (int, float) else type(value).__name__
    found = set() if value is None else {f"{path}: {kind}"}
    if isinstance(value, dict):
        for key, child in value.items():
            inner = f"{path}.{'*' if key[0].isdigit() else key}"
            found |= {inner} | keys(child, inner)
    elif isinstance(value, list):
        found = found.union(*(keys(child, f"{path}[]") for child in value))
    return found
