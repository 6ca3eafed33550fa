// Gathers points that would hide one another.

const ROOM = 34;

/** `incidents` are worst first, so each cluster stands where its worst one is, and that one is its first. */
export function clustersOf(incidents, toPixels) {
  const clusters = [];
  const cells = new Map();
  for (const incident of incidents) {
    const at = toPixels(incident);
    const [column, row] = [Math.floor(at.x / ROOM), Math.floor(at.y / ROOM)];
    const around = [-1, 0, 1].flatMap((right) => [-1, 0, 1].flatMap((down) => cells.get(`${column + right} ${row + down}`) ?? []));
    const near = around.find((cluster) => cluster.at.distanceTo(at) < ROOM);
    if (near) {
      near.members.push(incident);
      continue;
    }
    const cluster = { at, members: [incident] };
    clusters.push(cluster);
    cells.set(`${column} ${row}`, [...(cells.get(`${column} ${row}`) ?? []), cluster]);
  }
  return clusters;
}
