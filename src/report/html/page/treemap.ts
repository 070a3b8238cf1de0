import { type HierarchyRectangularNode, hierarchy, treemap } from 'd3-hierarchy';
import { h, panel } from './dom.ts';
import { percent } from './figures.ts';
import { type Entry, hrefOfEntry, missedLines } from './tree.ts';

/** A file or a folder, or those of a folder's entries that are too small to draw. */
interface Area extends Entry {
  isRest?: true;
}

type Tile = HierarchyRectangularNode<Area>;

const HEADER = 22;
const LEAST_OPEN_FOLDER = { width: 90, height: 64 };
/** Tiles are drawn only where they can be seen and hit. */
const LEAST_SIDE = 4;
const LEAST_PIXELS = 64;
const MOST_OPEN_DEPTH = 2;

const STEPS = [
  { from: 0, label: 'under 50%' },
  { from: 0.5, label: '50%' },
  { from: 0.8, label: '80%' },
  { from: 0.95, label: '95%' },
  { from: 1, label: '100%' },
];

function stepOf({ lines: [hit, found] = [0, 0] }: Entry): string {
  return `step${STEPS.findLastIndex(({ from }) => hit >= from * found)}`;
}

const sizeOf = ({ lines }: Entry): number => lines?.[1] ?? 0;

/** What a folder's tile is divided into. Without the one for the rest, many small files would leave a hole. */
function areasIn(folder: Area, leastLines: number): Area[] | undefined {
  const { path, children = [] } = folder;
  const small = children.filter((child) => sizeOf(child) > 0 && sizeOf(child) < leastLines);
  if (small.length < 2) return folder.children;
  const sum = (part: 0 | 1): number => small.reduce((total, { lines }) => total + (lines?.[part] ?? 0), 0);
  const name = `${small.length.toLocaleString('en')} small ones`;
  const rest: Area = { name, path, lines: [sum(0), sum(1)], children: [], isRest: true };
  return [...children.filter((child) => sizeOf(child) >= leastLines), rest];
}

function isOpen({ depth, children, x0, x1, y0, y1 }: Tile): boolean {
  return (
    !!children && depth <= MOST_OPEN_DEPTH && x1 - x0 >= LEAST_OPEN_FOLDER.width && y1 - y0 >= LEAST_OPEN_FOLDER.height
  );
}

function tiles(tile: Tile): HTMLElement[] {
  const { data, x0, x1, y0, y1 } = tile;
  const [width, height] = [x1 - x0, y1 - y0];
  if (Math.min(width, height) < LEAST_SIDE) return [];
  const open = isOpen(tile);
  const figure = percent(data.lines);
  const description = `${data.isRest ? `${data.name} in ${data.path || 'the root'}` : data.path}: ${figure} of ${data.lines?.[1]} lines, ${missedLines(data)} missed`;
  const link = h(
    `a.tile.${open ? 'open' : stepOf(data)}`,
    {
      href: hrefOfEntry(data),
      title: description,
      'aria-label': description,
      // The keyboard reaches the deeper tiles by opening their folder.
      tabindex: tile.depth > 1 || width < 24 ? -1 : undefined,
      style: `left:${x0}px;top:${y0}px;width:${width}px;height:${height}px`,
    },
    width >= 56 && height >= 38 && h('span', {}, data.name),
    width >= 38 && height >= 20 && h('b', {}, figure),
  );
  return [link, ...(open ? (tile.children ?? []).flatMap(tiles) : [])];
}

export function treemapPanel(folder: Entry): HTMLElement {
  const map = h('div.treemap');
  new ResizeObserver(() => {
    const leastLines = (LEAST_PIXELS * sizeOf(folder)) / (map.clientWidth * map.clientHeight);
    const top = hierarchy<Area>(folder, (area) => areasIn(area, leastLines))
      .sum((area) => (area.children?.length ? 0 : sizeOf(area)))
      .sort((a, b) => Number(!!a.data.isRest) - Number(!!b.data.isRest) || sizeOf(b.data) - sizeOf(a.data));
    const layout = treemap<Area>()
      .size([map.clientWidth, map.clientHeight])
      .paddingInner(2)
      .paddingOuter(({ depth }) => (depth > 0 ? 3 : 0))
      .paddingTop(({ depth }) => (depth > 0 ? HEADER : 0))
      .round(true);
    map.replaceChildren(...(layout(top).children ?? []).flatMap(tiles));
  }).observe(map);
  const legend = h(
    'p.legend',
    {},
    STEPS.map(({ label }, i) => h('span', {}, h(`i.step${i}`), label)),
  );
  return panel('Map', h('p.hint', {}, 'Area is lines, colour is coverage'), map, legend);
}
