const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' })
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' })

export function fullDate(iso: string): string {
  return DAY.format(new Date(iso))
}

/** Only the time for today, and the date too for any other day. */
export function when(iso: string): string {
  const date = new Date(iso)
  return (date.toDateString() === new Date().toDateString() ? TIME : DAY).format(date)
}
