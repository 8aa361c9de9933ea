// Trunk runs this after every build. A development build stays whole, with the names that its stack traces show.
import { defer } from "./defer.mjs";
import { wrapGlue } from "./glue.mjs";
import { writeSingleFile } from "./single-file.mjs";

const site = process.env.TRUNK_STAGING_DIR ?? "dist";
wrapGlue(site);
writeSingleFile(site);
if (process.env.TRUNK_PROFILE === "release") defer(site);
