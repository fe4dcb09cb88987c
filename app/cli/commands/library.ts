import path from 'node:path'
import type { Command } from 'commander'
import { t } from '../../contract/messages.ts'
import { findFolders } from '../../storage/folders.ts'
import { withClient } from '../connect.ts'
import { interrupted, print, showProgress, tell } from '../terminal.ts'

/** Does the work and says so, unless the app has the library. */
async function alone(work: (folder: string) => unknown): Promise<boolean> {
  const { data } = findFolders()
  const claim = (await import('../../storage/ownership.ts')).claimFolder(data)
  try {
    if (claim) await work(data)
    return claim !== undefined
  } finally {
    claim?.release()
  }
}

export function addCommands(program: Command): void {
  const library = program.command('library').description('back up, restore or move all that you have stored')

  library
    .command('where')
    .description('print its folder')
    .action(() => print(findFolders().data))

  library
    .command('backup <file>')
    .description('write it to one .tgz file, without keys or models')
    .action((file: string) =>
      withClient(async (client) => {
        for await (const { fraction } of await client.library.backUp(
          { path: path.resolve(file) },
          { signal: interrupted },
        ))
          showProgress(file, fraction)
      }),
    )

  library
    .command('restore <file>')
    .description('put a backup in its place; what was there is set aside')
    .action(async (file: string) => {
      // Not through a core, since the library may be too damaged to open.
      const { finishRestore, prepareRestore } = await import('../../library/restore.ts')
      await prepareRestore(findFolders().data, path.resolve(file), interrupted, ({ fraction }) =>
        showProgress(file, fraction),
      )
      if (!(await alone((data) => tell(t('library.restored', { folder: finishRestore(data) ?? data })))))
        tell(t('library.waiting'))
    })

  library
    .command('move <folder>')
    .description('move it to an empty folder, while Antiphon is not running')
    .action(async (folder: string) => {
      const { moveLibrary } = await import('../../library/move.ts')
      if (!(await alone((data) => moveLibrary(data, path.resolve(folder))))) throw new Error(t('library.quitFirst'))
      print(path.resolve(folder))
    })
}
