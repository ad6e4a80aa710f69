/** A larger file is listed and never read as text. The kits' largest source file is about 100 kB. */
export const MAX_FILE_BYTES = 2 * 1024 * 1024;

/** Past this many customized files, a checklist is no help and the feature is left to the owner. */
export const MAX_CUSTOMIZED_FILES = 50;

/** A feature with more files than this is marked LARGE. */
export const LARGE_FEATURE_FILES = 20;

export const DEFAULT_WINDOW = 100;
