// Trunk runs this before every build. It would link the two large modules in turn, where Cargo links them side by side.
import { execFileSync } from "node:child_process";
import { CARGO_FLAGS } from "./modules.mjs";

execFileSync("cargo", ["build", "--bin", "app", "--bin", "solvers", ...CARGO_FLAGS], { stdio: "inherit" });
