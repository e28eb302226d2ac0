export interface Dot {
  title: string;
  url: string;
  colour: number;
  x: number;
  y: number;
  near: Set<Dot>;
}

const COLOURS = ['#4e9a77', '#d08a3e', '#5b8fc7', '#b56fa3', '#c9655a', '#8b9a46', '#7d76c9', '#3fa2a8'];
const MARGIN = 40;
const REACH = 12;
const MAX_LABELS = 40;

/** Draws dots and links on a canvas, which can be dragged, zoomed and clicked. */
export class GraphView {
  private view = { x: 0, y: 0, scale: 1, isOwn: false };
  private pointed: Dot | undefined;
  private found: Set<Dot> | undefined;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly dots: Dot[],
    private readonly links: { source: Dot; target: Dot }[],
  ) {
    let dragged = 0;
    canvas.onpointerdown = (event) => {
      dragged = 0;
      this.pointed = this.dotAt(event);
    };
    canvas.onpointermove = (event) => {
      if (event.buttons === 0) this.pointed = this.dotAt(event);
      else
        this.view = { ...this.view, x: this.view.x + event.movementX, y: this.view.y + event.movementY, isOwn: true };
      dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
      canvas.style.cursor = this.pointed ? 'pointer' : 'grab';
      this.draw();
    };
    canvas.onclick = () => dragged < 5 && this.pointed && location.assign(this.pointed.url);
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 400), event.offsetX, event.offsetY);
    };
    new ResizeObserver(() => this.draw()).observe(canvas);
    document.addEventListener('themechange', () => this.draw());
  }

  zoom(factor: number, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2): void {
    const { view } = this;
    this.view = { x: x - (x - view.x) * factor, y: y - (y - view.y) * factor, scale: view.scale * factor, isOwn: true };
    this.draw();
  }

  find(text: string): void {
    this.found = text
      ? new Set(this.dots.filter(({ title }) => title.toLowerCase().includes(text.toLowerCase())))
      : undefined;
    this.draw();
  }

  draw(): void {
    const { canvas, dots, pointed } = this;
    const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    pen.scale(devicePixelRatio, devicePixelRatio);
    if (!this.view.isOwn) this.fit();
    const { color, backgroundColor, fontFamily } = getComputedStyle(canvas);
    const lit = pointed ? new Set([pointed, ...pointed.near]) : this.found;
    Object.assign(pen, {
      strokeStyle: color,
      globalAlpha: pointed ? 0.5 : Math.min(0.25, 5 / Math.sqrt(this.links.length)),
      lineWidth: 0.7,
    });
    for (const { source, target } of this.links) {
      if (pointed && source !== pointed && target !== pointed) continue;
      pen.beginPath();
      pen.moveTo(...this.placeOf(source));
      pen.lineTo(...this.placeOf(target));
      pen.stroke();
    }
    for (const dot of dots.toReversed()) {
      Object.assign(pen, { fillStyle: COLOURS[dot.colour] ?? '#90948a', globalAlpha: !lit || lit.has(dot) ? 1 : 0.15 });
      pen.beginPath();
      pen.arc(...this.placeOf(dot), this.radiusOf(dot), 0, 2 * Math.PI);
      pen.fill();
    }
    Object.assign(pen, {
      font: `12px ${fontFamily}`,
      textAlign: 'center',
      fillStyle: color,
      strokeStyle: backgroundColor,
      lineWidth: 3,
      lineJoin: 'round',
      globalAlpha: 1,
    });
    this.label(pen, lit ?? dots);
  }

  /** The best connected get a label first, and none covers another. */
  private label(pen: CanvasRenderingContext2D, dots: Iterable<Dot>): void {
    const taken: [x: number, y: number, width: number][] = [];
    for (const dot of dots) {
      const [x, middle] = this.placeOf(dot);
      const text = dot.title.slice(0, 32);
      const y = middle - this.radiusOf(dot) - 4;
      const width = text.length * 7 + 16;
      const isOutside =
        x < width / 2 || x > this.canvas.clientWidth - width / 2 || y < 0 || y > this.canvas.clientHeight;
      if (
        isOutside ||
        taken.some((other) => Math.abs(other[0] - x) < (other[2] + width) / 2 && Math.abs(other[1] - y) < 22)
      )
        continue;
      pen.strokeText(text, x, y);
      pen.fillText(text, x, y);
      if (taken.push([x, y, width]) === MAX_LABELS) return;
    }
  }

  private fit(): void {
    const extent = (axis: 'x' | 'y'): [middle: number, span: number] => {
      const low = Math.min(0, ...this.dots.map((dot) => dot[axis]));
      const high = Math.max(1, ...this.dots.map((dot) => dot[axis]));
      return [(low + high) / 2, high - low];
    };
    const [x, width] = extent('x');
    const [y, height] = extent('y');
    const { clientWidth, clientHeight } = this.canvas;
    const scale = Math.min(2, (clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height);
    this.view = { x: clientWidth / 2 - x * scale, y: clientHeight / 2 - y * scale, scale, isOwn: false };
  }

  private placeOf({ x, y }: Dot): [number, number] {
    return [this.view.x + x * this.view.scale, this.view.y + y * this.view.scale];
  }

  private radiusOf({ near }: Dot): number {
    return Math.min(12, 2.5 + Math.sqrt(near.size) * 0.8) * Math.min(1.3, Math.sqrt(this.view.scale));
  }

  private dotAt({ offsetX, offsetY }: PointerEvent): Dot | undefined {
    const distance = (dot: Dot): number => Math.hypot(this.placeOf(dot)[0] - offsetX, this.placeOf(dot)[1] - offsetY);
    return this.dots.filter((dot) => distance(dot) < REACH).sort((a, b) => distance(a) - distance(b))[0];
  }
}
