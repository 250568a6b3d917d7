// Run by Node.js at export: starts Python as a page does, and keeps the bytecode of what it imports.

// @ts-expect-error Node's own types are not worth a download for two calls.
import { readFileSync, writeFileSync } from "node:fs";
// @ts-expect-error It is copied beside this file before it is run.
import { startPython } from "./start.js";

const here = new URL(".", import.meta.url).href;
const python = await startPython(here, "./", readFileSync);
python.FS.writeFile("/sample.toml", readFileSync("sample.toml"));
python.runPython(`
import importlib.util, marshal, sys, zipfile
import grader.exams.edition, grader.marking.own_lines.marking
from problems.template.template import parse_template

parse_template(open("/sample.toml", encoding="utf-8").read(), "sample")
specs = [getattr(module, "__spec__", None) for module in list(sys.modules.values())]
loaded = {spec.name.replace(".", "/") for spec in specs if spec}
stdlib = next(path for path in sys.path if path.startswith("/lib") and path.endswith(".zip"))
# The header of bytecode that is never compared with a source file.
header = importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)
with zipfile.ZipFile("/bytecode.zip", "w") as out:
    for name, path in (("python_stdlib.zip", stdlib), ("marker.zip", "/marker.zip")):
        sources = zipfile.ZipFile(path)
        for file in sources.namelist():
            if file.endswith(".py") and file[:-3].removesuffix("/__init__") in loaded:
                code = compile(sources.read(file), f"{path}/{file}", "exec")
                out.writestr(f"{name}/{file}c", header + marshal.dumps(code))
`);
writeFileSync("bytecode.zip", python.FS.readFile("/bytecode.zip"));
