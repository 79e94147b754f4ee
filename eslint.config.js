const js = require("@eslint/js");
const { createNodeResolver, importX } = require("eslint-plugin-import-x");
const tseslint = require("typescript-eslint");

const NODE = { regex: "^[^.]", message: "Device code has no dependencies and no Node API." };
const outside = (regex, message) => ({ regex: `^(\\.\\./)+(${regex})`, message });
const imports = (files, ...patterns) => ({
  files: [files],
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

/** The parts of host/, top layer first. A part imports only from the rows below its own. */
const HOST_LAYERS = [
  "cli bench",
  "api acceptance",
  "sound web doctor flash",
  "report",
  "simulation",
  "monitor build",
  "analysis",
  "files",
  "calibration capnostat",
  "device",
  "links protocol signal",
  "json-file.ts",
  "cache.js errors.ts package-root.ts suggestion.ts",
].map((row) => row.split(" "));

/** The same for firmware/. */
const FIRMWARE_LAYERS = [
  "main.ts",
  "pipeline.ts",
  "capnostat",
  "protocol",
  "control load.ts",
  "alarms uncertainty.ts",
  "gain.ts",
  "state.ts",
  "figures.ts",
  "ventilation",
  "signal head",
  "config",
  "allowances.ts bits.ts checksum.ts",
  "options.ts vocabulary.ts",
].map((row) => row.split(" "));

/** Names what each part may import, so that nothing can use a new folder before it has a row. */
const zonesOf = (folder, layers) =>
  layers.flatMap((row, depth) =>
    row.map((part) => ({
      target: `${folder}/${part}`,
      from: folder,
      except: [part, ...layers.slice(depth + 1).flat()],
      message: `${folder}/${part} imports only from the layers below it: see eslint.config.js.`,
    })),
  );

const ESPRUINO_GLOBALS = `E NRF Bluetooth USB Serial1 process require global getTime analogRead analogWrite
  digitalRead digitalWrite pinMode setWatch clearWatch setInterval setTimeout clearInterval clearTimeout
  peek32 poke32 load save reset print console`.split(/\s+/);

module.exports = tseslint.config(
  { ignores: ["dist", "capno.js"] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    files: ["test/**", "**/*.js"],
    rules: { "@typescript-eslint/explicit-function-return-type": "off" },
  },
  {
    files: ["**/*.js"],
    languageOptions: { sourceType: "commonjs", globals: { process: "readonly", __dirname: "readonly" } },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  { files: ["firmware/**"], rules: { "no-restricted-globals": ["error", ...ESPRUINO_GLOBALS] } },
  // Espruino has no spread, and its language has to be declared from nothing.
  { files: ["firmware/**", "hal/**"], rules: { "prefer-spread": "off" } },
  { files: ["hal/**/*.d.ts"], rules: { "no-shadow-restricted-names": "off" } },
  imports(
    "firmware/**",
    NODE,
    outside("boards|sim|host|hal/espruino", "Use hal/'s interface, not Espruino's side of it."),
  ),
  imports("hal/**", NODE, outside("boards|firmware|sim|host", "hal/ depends on nothing.")),
  imports("boards/**", NODE, outside("sim|host", "A board uses hal/ and firmware/ alone.")),
  imports("sim/**", outside("boards|firmware|hal|host", "sim/ knows the firmware only as a bundle.")),
  imports(
    "host/**",
    outside("boards|hal/(?!board$)|firmware/(?!(vocabulary|allowances)$)", "Use the protocol's vocabulary."),
  ),
  imports("host/analysis/stages/play.ts", NODE, outside("boards|sim", "This is device code.")),
  {
    files: ["host/**", "sim/**", "firmware/**", "hal/**", "boards/**"],
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/resolver-next": [createNodeResolver({ extensions: [".ts"] })],
    },
    rules: {
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-mutable-exports": "error",
      "import-x/no-restricted-paths": [
        "error",
        {
          basePath: __dirname,
          zones: [...zonesOf("host", HOST_LAYERS), ...zonesOf("firmware", FIRMWARE_LAYERS)],
        },
      ],
    },
  },
);
