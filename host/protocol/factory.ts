import { CALIBRATION } from "../../firmware/vocabulary";

/** A calibration holds this until the sensor's own lag has been measured. */
export const FACTORY_LAG_DECI_MS = CALIBRATION.find(([name]) => name === "lagDeciMs")?.[3];
