import { readFileSync } from "node:fs";

import js from "@eslint/js";
import globals from "globals";

// The files of commit e7fa8cc are left out of both checks, and tsconfig.json lists them.
const { exclude } = JSON.parse(readFileSync(new URL("tsconfig.json", import.meta.url), "utf8"));

export default [
  { ignores: exclude.map((path) => path.replace("../", "")) },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  // These are put into a map's page as classic scripts.
  { files: ["qubosa/views/**/*.js"], languageOptions: { sourceType: "script" } },
];
