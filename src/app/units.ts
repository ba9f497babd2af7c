// The command line lists the units in its help, before it loads any command's code.
export { UNITS, type UnitName } from "../report/units.js";
