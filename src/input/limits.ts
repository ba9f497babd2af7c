/** Each limit is far above real use, and keeps a wrong or broken file from using up the machine. */
export const LIMITS = {
  /** Rows in a table that is streamed: policies, exits and blocks. */
  streamedRows: 100_000_000,
  /** Rows in any other table, which is held in memory. */
  heldRows: 1_000_000,
  lineCharacters: 1_000_000,
  yamlCharacters: 2_000_000,
  /** The size of a YAML file with every alias written out. */
  expandedYamlCharacters: 20_000_000,
  expandedYamlValues: 2_000_000,
  yamlDepth: 50,
  yamlAliases: 10_000,
  xmlCharacters: 50_000_000,
  /** The size of one part of a workbook or a pack. A sheet of a million policies takes about a quarter of it. */
  unzippedBytes: 2e9,
  /** The empty cells that lie between a sheet's filled ones: so many in all, and so many more for each filled one. */
  emptyCells: { inAll: 5_000_000, forEachFilled: 256 },
  projectionMonths: 2400,
  scenarios: 200_000,
  /** Months times scenarios, in a file. */
  scenarioRows: 10_000_000,
} as const;
