// Groups points that would hide one another on the map.

const ROOM = 34;

/** `incidents` must be sorted worst first. Each cluster is placed at its worst incident, which is its first member. */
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
