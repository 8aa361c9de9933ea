// Trunk runs this after every build.
import { wrapGlue } from "./glue.mjs";
import { addNotes } from "./notes.mjs";
import { writeSingleFile } from "./single-file.mjs";

const site = process.env.TRUNK_STAGING_DIR ?? "dist";
wrapGlue(site);
addNotes(site);
writeSingleFile(site);
