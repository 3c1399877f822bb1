function sharedFolders(a: string, b: string): number {
  const [ours, theirs] = [a.split("/").slice(0, -1), b.split("/").slice(0, -1)];
  const parting = ours.findIndex((folder, index) => folder !== theirs[index]);
  return parting < 0 ? ours.length : parting;
}

/** The items whose files share the most folders with `from`. */
export function nearest<Item>(items: Item[], from: string, fileOf: (item: Item) => string): Item[] {
  const most = items.reduce((best, item) => Math.max(best, sharedFolders(fileOf(item), from)), 0);
  return items.filter((item) => sharedFolders(fileOf(item), from) === most);
}
