/** Entry n takes a library from format n to n + 1. Once released, an entry is never edited. */
export const MIGRATIONS: string[] = [
  `
  CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;

  CREATE TABLE captures (
    seq INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    createdAt TEXT NOT NULL,
    deletedAt TEXT,
    source TEXT NOT NULL,
    status TEXT NOT NULL,
    title TEXT NOT NULL DEFAULT '',
    tags TEXT NOT NULL DEFAULT '[]',
    mode TEXT,
    isEdited TEXT NOT NULL DEFAULT 'false',
    duration REAL NOT NULL DEFAULT 0,
    model TEXT,
    language TEXT,
    app TEXT,
    notice TEXT,
    -- The long ones come last, so that a list need not read past them.
    text TEXT NOT NULL DEFAULT '',
    rawText TEXT NOT NULL DEFAULT '',
    refinedText TEXT NOT NULL DEFAULT '',
    markers TEXT NOT NULL DEFAULT '[]',
    insights TEXT NOT NULL DEFAULT '{}',
    voiceprints TEXT NOT NULL DEFAULT 'null',
    job TEXT NOT NULL DEFAULT 'null',
    segments TEXT NOT NULL DEFAULT '[]'
  ) STRICT;
  ${searchIndex('captures')}

  CREATE TABLE people (capture TEXT NOT NULL, name TEXT NOT NULL, encoder TEXT NOT NULL, voice TEXT NOT NULL) STRICT;

  CREATE TABLE generations (
    seq INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    createdAt TEXT NOT NULL,
    deletedAt TEXT,
    queuedAt TEXT NOT NULL,
    status TEXT NOT NULL,
    text TEXT NOT NULL,
    voice TEXT NOT NULL,
    voiceName TEXT NOT NULL,
    language TEXT NOT NULL,
    speed REAL NOT NULL,
    effects TEXT NOT NULL,
    warnings TEXT NOT NULL,
    error TEXT,
    favourite TEXT NOT NULL DEFAULT 'false',
    versions TEXT NOT NULL DEFAULT '[]',
    versionId TEXT
  ) STRICT;
  ${searchIndex('generations')}

  CREATE TABLE voices (seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, deletedAt TEXT, data TEXT NOT NULL) STRICT;

  CREATE TABLE effects (
    seq INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    deletedAt TEXT,
    name TEXT NOT NULL,
    chain TEXT NOT NULL
  ) STRICT;

  CREATE TABLE pronunciations (word TEXT PRIMARY KEY, say TEXT NOT NULL) STRICT;

  CREATE TABLE stories (
    seq INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    deletedAt TEXT,
    updatedAt TEXT NOT NULL,
    title TEXT NOT NULL,
    author TEXT NOT NULL,
    lines INTEGER NOT NULL,
    story TEXT NOT NULL
  ) STRICT;

  CREATE TABLE takes (
    story TEXT NOT NULL,
    key TEXT NOT NULL,
    file TEXT NOT NULL,
    duration REAL NOT NULL,
    fingerprint TEXT NOT NULL,
    notice TEXT,
    PRIMARY KEY (story, key)
  ) STRICT;

  CREATE TABLE terms (
    seq INTEGER PRIMARY KEY,
    key TEXT NOT NULL,
    kind TEXT NOT NULL,
    heard TEXT NOT NULL,
    written TEXT NOT NULL,
    "group" TEXT NOT NULL COLLATE NOCASE,
    UNIQUE (key, "group")
  ) STRICT;

  CREATE TABLE days (day TEXT PRIMARY KEY, words INTEGER NOT NULL, seconds REAL NOT NULL, dictations INTEGER NOT NULL) STRICT;

  CREATE TABLE agents (
    seq INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    deletedAt TEXT,
    createdAt TEXT NOT NULL,
    updatedAt TEXT NOT NULL,
    seenAt TEXT,
    label TEXT,
    voice TEXT,
    inCharacter TEXT NOT NULL,
    mayAsk TEXT NOT NULL,
    perMinute INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE voicebox (id TEXT NOT NULL, kind TEXT NOT NULL, data TEXT NOT NULL, PRIMARY KEY (id, kind)) STRICT;
  CREATE INDEX voicebox_kind ON voicebox (kind);
  CREATE INDEX generations_voice ON generations (voice, deletedAt);
  ${['captures', 'generations', 'voices', 'effects', 'stories'].map((table) => `CREATE TRIGGER ${table}_extras AFTER DELETE ON ${table} BEGIN DELETE FROM voicebox WHERE id = old.id AND kind != 'origin'; END;`).join('\n')}

  CREATE TABLE pipelines (seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, deletedAt TEXT, data TEXT NOT NULL) STRICT;
  CREATE TABLE seen (pipeline TEXT NOT NULL, file TEXT NOT NULL, PRIMARY KEY (pipeline, file)) STRICT;

  CREATE TABLE runs (
    seq INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    deletedAt TEXT,
    pipeline TEXT NOT NULL,
    createdAt TEXT NOT NULL,
    status TEXT NOT NULL,
    notice TEXT,
    text TEXT NOT NULL,
    input TEXT NOT NULL
  ) STRICT;

  CREATE TABLE outbox (
    seq INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    deletedAt TEXT,
    createdAt TEXT NOT NULL,
    run TEXT,
    pipeline TEXT,
    place INTEGER,
    lane TEXT NOT NULL,
    status TEXT NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0,
    error TEXT,
    sink TEXT NOT NULL,
    parcel TEXT NOT NULL
  ) STRICT;
  CREATE INDEX outbox_lane ON outbox (lane, status);
  CREATE INDEX outbox_run ON outbox (run);

  CREATE TRIGGER runs_removed AFTER DELETE ON runs BEGIN DELETE FROM outbox WHERE run = old.id AND status = 'sent'; END;
  CREATE TRIGGER pipelines_removed AFTER DELETE ON pipelines BEGIN
    DELETE FROM seen WHERE pipeline = old.id;
    DELETE FROM runs WHERE pipeline = old.id;
  END;

  CREATE TABLE providers (place INTEGER PRIMARY KEY, data TEXT NOT NULL) STRICT;
  CREATE TABLE usage (
    provider TEXT NOT NULL,
    day TEXT NOT NULL,
    requests REAL NOT NULL,
    failures REAL NOT NULL,
    seconds REAL NOT NULL,
    characters REAL NOT NULL,
    tokens REAL NOT NULL,
    PRIMARY KEY (provider, day)
  ) STRICT;

  CREATE TABLE members (id TEXT PRIMARY KEY, data TEXT NOT NULL) STRICT;
  CREATE TABLE tokens (
    id TEXT PRIMARY KEY,
    member TEXT NOT NULL,
    hash TEXT NOT NULL UNIQUE,
    label TEXT NOT NULL,
    scopes TEXT NOT NULL,
    createdAt TEXT NOT NULL
  ) STRICT;

  CREATE TABLE ledger (
    seq INTEGER PRIMARY KEY,
    at TEXT NOT NULL,
    member TEXT NOT NULL,
    kind TEXT NOT NULL,
    job TEXT,
    work TEXT,
    units REAL NOT NULL,
    credits INTEGER NOT NULL,
    balance INTEGER NOT NULL CHECK (balance >= 0)
  ) STRICT;
  CREATE INDEX ledger_member ON ledger (member);
  CREATE UNIQUE INDEX ledger_closed ON ledger (job) WHERE kind IN ('settle', 'release');
  CREATE TRIGGER ledger_unchanged BEFORE UPDATE ON ledger BEGIN SELECT raise(ABORT, 'The ledger is append-only.'); END;
  CREATE TRIGGER ledger_whole BEFORE DELETE ON ledger BEGIN SELECT raise(ABORT, 'The ledger is append-only.'); END;
  `,
]

/** Part of released migrations: a different index is a new function. */
function searchIndex(table: string): string {
  return `
    CREATE VIRTUAL TABLE ${table}_search USING fts5 (words, facets, content = '', contentless_delete = 1, prefix = '1 2 3', tokenize = 'unicode61 remove_diacritics 2');
    CREATE TRIGGER ${table}_removed AFTER DELETE ON ${table} BEGIN DELETE FROM ${table}_search WHERE rowid = old.seq; END;`
}
