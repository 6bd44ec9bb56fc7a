package cairn.watch;

/** What the watches of a volume have cost. Its monitor guards it. */
final class Statistics {
  long cacheHits;
  long cacheUpdates;
  long cacheCreates;
  long rootWalks;
  long parentWalks;
  long pathWalks;
  long pathHits;

  /** The names that all path walks have read. */
  long pathNames;

  long duplicates;
  long posts;
  long rescans;
}
