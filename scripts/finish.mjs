// Trunk runs this after every build.
import { takeFile } from "./files.mjs";
import { wrapGlue } from "./glue.mjs";
import { addModule, buildModule } from "./modules.mjs";
import { writeSingleFile } from "./single-file.mjs";

const site = process.env.TRUNK_STAGING_DIR ?? "dist";
wrapGlue(site);
addModule(site, "solvers", takeFile(site, "solvers_bg.wasm"));
addModule(site, "notes", buildModule("notes"));
addModule(site, "importer", buildModule("importer"));
writeSingleFile(site);
