// Trunk runs this after every build.
import { wrapGlue } from "./glue.mjs";
import { addModule } from "./modules.mjs";
import { writeSingleFile } from "./single-file.mjs";

const site = process.env.TRUNK_STAGING_DIR ?? "dist";
wrapGlue(site);
addModule(site, "notes");
addModule(site, "importer");
writeSingleFile(site);
