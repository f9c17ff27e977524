import ast
from pathlib import Path

import hbmols

LAYERS = [
    "version",
    "errors",
    "limits",
    "fields",
    "native",
    "problems",
    "search",
    "run",
    "io",
    "report",
    "result",
    "solver",
    "study",
    "__init__",
    "cli",
    "__main__",
]


def test_imports_point_one_way():
    package, upward, seen = Path(hbmols.__file__).parent, [], 0
    for file in package.rglob("*.py"):
        layer = file.relative_to(package).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("hbmols"):
                for name in node.names:
                    target = f"{node.module}.{name.name}".split(".")[1]
                    seen += 1
                    if LAYERS.index(target) > LAYERS.index(layer):
                        upward.append(f"{file.name} imports {target}")
    assert seen > 100
    assert not upward
