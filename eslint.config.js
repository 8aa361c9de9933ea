import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "**/target"] },
  js.configs.recommended,
  { files: ["www/*.js"], languageOptions: { sourceType: "script", globals: { ...globals.browser, gwrmGlue: "readonly", gwrmSolversGlue: "readonly", gwrmWorker: "readonly" } } },
  // These run in Node, and also in a browser or hand functions to one.
  { files: ["**/*.mjs", "package/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
