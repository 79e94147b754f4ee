// Where breaths, heartbeats and ventilators part.

/** The heart moves airway CO2 by 8 mmHg at most, peak to peak, and noise adds a little... */
export const RIPPLE_MMHG = 9;
/** ...at up to 3.5 Hz in a neonate. The rest is room for error in the frequency. */
export const FASTEST_HEART_HZ = 3.65;
/** A rhythm slower than this is taken for breathing. */
export const LONGEST_HEARTBEAT_MS = 1100;
/** Chest compressions come at 100 to 120 a minute, and even uneven ones are closer together than this. */
export const LONGEST_COMPRESSION_MS = 800;

/** Cycles shorter than this, 167 a minute, are oscillation. */
export const SHORTEST_BREATH_MS = 360;
/** A little over the time between breaths at 3 a minute. */
export const LONGEST_BREATH_MS = 25000;
/** Breaths further apart than this are lone ones. */
export const SLOWEST_RHYTHM_MS = 11000;
/** Breaths keep alike for this long, which compressions by hand seldom do. */
export const RUN_MS = 2500;

/** Times and levels are alike if they agree to this share. A learned level moves by as much with each breath. */
export const ALIKE = 0.3;
/** The heart sways gas that is ever more diluted, and so its ripples are soon unlike the EtCO2. */
export const NEAR_ALVEOLAR = 1 - ALIKE;

/** The flatness of a round phase, such as a sine's... */
export const ROUND = 1.6;
/** ...and of one that has begun to settle. From twice this on, it is square. */
export const FLAT = 2.2;
