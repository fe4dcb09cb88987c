import { createHash, randomBytes } from 'node:crypto'
import path from 'node:path'
import { badRequest, conflict, notFound } from '../contract/errors.ts'
import { sameName } from '../contract/format.ts'
import { t } from '../contract/messages.ts'
import { USUAL_SCOPES, type Limits, type Member, type Scope, type Token } from '../contract/team-contract.ts'
import type { Core } from '../core.ts'
import { Topic } from '../events.ts'
import { newId } from '../storage/shelf.ts'
import { Account, type Holder } from './account.ts'
import { Ledger } from './ledger.ts'

const USUAL_LIMITS: Limits = { atOnce: 8, perMinute: 600, isMetered: false }

/** A token is 256 random bits, so a slow hash would add nothing. */
const hashOf = (token: string): string => createHash('sha256').update(token).digest('hex')
const given = <T extends object>(fields: T): T =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T

/** Whoever a member's token stands for. */
export interface Bearer {
  token: string
  scopes: Scope[]
  account: Account
  /** The member's own, with a library that no other core has open. */
  core: Core
}

/** The members of a shared server, their tokens and their credits. */
export class Team {
  readonly ledger: Ledger
  /** The id of each token as it is revoked. */
  readonly revoked = new Topic<string>()
  readonly #owner: Core
  readonly #open: (folder: string, account: Account) => Core
  readonly #accounts = new Map<string, Account>()
  readonly #cores = new Map<string, Core>()

  constructor(owner: Core, open: (folder: string, account: Account) => Core) {
    this.#owner = owner
    this.#open = open
    this.ledger = new Ledger(owner.database, owner.events)
    for (const { data } of owner.database.prepare('SELECT data FROM members').all() as { data: string }[]) {
      const holder: Holder = JSON.parse(data)
      this.#accounts.set(holder.id, new Account(holder, this.ledger))
    }
  }

  get size(): number {
    return this.#accounts.size
  }

  /** Takes up each member's unfinished work. One library that will not open does not stop the others. */
  activate(): void {
    this.ledger.releaseAll()
    for (const account of this.#accounts.values()) {
      try {
        this.#coreOf(account)
      } catch {}
    }
  }

  bearerOf(token: string): Bearer | undefined {
    const [row] = this.#tokens('hash = ?', hashOf(token))
    const account = row && this.#accounts.get(row.member)
    return account && { token: row.id, scopes: row.scopes, account, core: this.#coreOf(account) }
  }

  list(): Member[] {
    return [...this.#accounts.keys()].map((id) => this.get(id))
  }

  /** By id or by name. */
  get(wanted: string): Member {
    const { standing } = this.#find(wanted)
    return { ...standing, tokens: this.#tokens('member = ?', standing.id) }
  }

  add({ name, ...limits }: Partial<Limits> & { name: string }): Member {
    if ([...this.#accounts.values()].some(({ holder }) => sameName(holder.name, name)))
      throw conflict(t('team.nameTaken', { name }))
    const account = new Account({ id: newId(), name, ...USUAL_LIMITS, ...given(limits) }, this.ledger)
    this.#save(account, {})
    return this.get(account.holder.id)
  }

  update(id: string, limits: Partial<Limits>): Member {
    this.#save(this.#find(id), limits)
    return this.get(id)
  }

  grant(wanted: string, credits: number): Member {
    const { id } = this.#find(wanted).holder
    const left = this.ledger.balance(id)
    if (left + credits < 0) throw badRequest(t('team.overdrawn', { left }))
    this.ledger.append(id, { kind: 'grant', credits })
    return this.update(id, { isMetered: true })
  }

  /** Gives the folder in which their library stays. */
  async remove(wanted: string): Promise<string> {
    const { id, tokens } = this.get(wanted)
    for (const token of tokens) this.revoke(token.id)
    const core = this.#cores.get(id)
    this.#change('DELETE FROM members WHERE id = ?', id)
    for (const kept of [this.#accounts, this.#cores]) kept.delete(id)
    await core?.close()
    return this.#folderOf(id)
  }

  issue(wanted: string, label = '', scopes = USUAL_SCOPES): Token & { token: string } {
    const [id, createdAt, token] = [newId(), new Date().toISOString(), `ant_${randomBytes(32).toString('base64url')}`]
    const row = [id, this.#find(wanted).holder.id, hashOf(token), label, JSON.stringify(scopes), createdAt]
    this.#change('INSERT INTO tokens VALUES (?, ?, ?, ?, ?, ?)', ...row)
    return { id, label, scopes, createdAt, token }
  }

  revoke(id: string): void {
    if (this.#tokens('id = ?', id).length === 0) throw notFound(t('team.unknownToken', { id }))
    this.#change('DELETE FROM tokens WHERE id = ?', id)
    this.revoked.publish(id)
  }

  async close(): Promise<void> {
    for (const account of this.#accounts.values()) account.isClosed = true
    await Promise.all([...this.#cores.values()].map((core) => core.close()))
  }

  #find(wanted: string): Account {
    const found =
      this.#accounts.get(wanted) ?? [...this.#accounts.values()].find(({ holder }) => sameName(holder.name, wanted))
    if (!found) throw notFound(t('team.unknown', { id: wanted }))
    return found
  }

  #folderOf(id: string): string {
    return path.join(this.#owner.folders.data, 'members', id)
  }

  #coreOf(account: Account): Core {
    const { id } = account.holder
    if (!this.#cores.has(id)) this.#cores.set(id, this.#open(this.#folderOf(id), account))
    return this.#cores.get(id)!
  }

  #save(account: Account, limits: Partial<Limits>): void {
    const holder = { ...account.holder, ...given(limits) }
    this.#accounts.set(holder.id, Object.assign(account, { holder }))
    const sql = 'INSERT INTO members VALUES (?, ?) ON CONFLICT DO UPDATE SET data = excluded.data'
    this.#change(sql, holder.id, JSON.stringify(holder))
  }

  #tokens(condition: string, value: string): (Token & { member: string })[] {
    const rows = this.#owner.database
      .prepare(`SELECT id, member, label, scopes, createdAt FROM tokens WHERE ${condition}`)
      .all(value) as (Omit<Token, 'scopes'> & { member: string; scopes: string })[]
    return rows.map((row) => ({ ...row, scopes: JSON.parse(row.scopes) }))
  }

  #change(sql: string, ...values: string[]): void {
    this.#owner.database.prepare(sql).run(...values)
    this.#owner.events.publish({ type: 'changed', what: 'team' })
  }
}
