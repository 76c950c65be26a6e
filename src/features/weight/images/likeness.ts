// How much a copy looks like its source. It takes only sums, products and roots, so every machine gives the same result.

/** Four bytes for each pixel: red, green, blue and alpha. */
export interface Pixels {
  data: Uint8Array;
  width: number;
  height: number;
}

interface Plane {
  values: Float32Array;
  width: number;
  height: number;
}

type Mix = readonly [red: number, green: number, blue: number];

const LIGHT: Mix = [0.3, 0.6, 0.1];
const RED_GREEN: Mix = [0.5, -0.5, 0];
const BLUE_YELLOW: Mix = [-0.25, -0.25, 0.5];

/** One mix of the colours, as they show on a grey `background`. */
function planeOf({ data, width, height }: Pixels, [red, green, blue]: Mix, background: number): Plane {
  const values = new Float32Array(width * height);
  const behind = (red + green + blue) * background;
  for (let at = 0; at < data.length; at += 4) {
    const own = red * (data[at] ?? 0) + green * (data[at + 1] ?? 0) + blue * (data[at + 2] ?? 0);
    values[at / 4] = behind + ((own - behind) * (data[at + 3] ?? 0)) / 255;
  }
  return { values, width, height };
}

/** Each square of `factor` pixels becomes its mean. What is left over at the edges is dropped. */
function shrink(plane: Plane, factor: number): Plane {
  const [across, down] = [Math.min(factor, plane.width), Math.min(factor, plane.height)];
  const [width, height] = [Math.floor(plane.width / across), Math.floor(plane.height / down)];
  const values = new Float32Array(width * height);
  for (let y = 0; y < height * down; y++) {
    for (let x = 0, row = Math.floor(y / down) * width; x < width * across; x++) {
      const to = row + Math.floor(x / across);
      values[to] = (values[to] ?? 0) + (plane.values[y * plane.width + x] ?? 0) / (across * down);
    }
  }
  return { values, width, height };
}

/** Blocks overlap, so that they also lie across the edges of an encoder's own. */
const [BLOCK, STRIDE] = [4, 3];

/**
 * Two errors over all blocks. `plain` is the difference itself, where the worst blocks count most. `masked` is the
 * change of texture beside the texture that hides it, of which even a flat block is taken to have `floor`.
 */
function errorsOf(source: Plane, copy: Plane, floor = 1): { plain: number; masked: number } {
  const { width, height } = source;
  const [across, down] = [Math.min(BLOCK, width), Math.min(BLOCK, height)];
  const size = across * down;
  let [plain, masked, blocks] = [0, 0, 0];
  for (let top = 0; top + down <= height; top += STRIDE) {
    for (let left = 0; left + across <= width; left += STRIDE) {
      let sum = 0;
      let squares = 0;
      let errors = 0;
      let squaredErrors = 0;
      for (let y = top; y < top + down; y++) {
        for (let at = y * width + left, end = at + across; at < end; at++) {
          const value = source.values[at] ?? 0;
          const error = value - (copy.values[at] ?? 0);
          sum += value;
          squares += value * value;
          errors += error;
          squaredErrors += error * error;
        }
      }
      const texture = (squares - (sum * sum) / size) / size;
      const change = (squaredErrors - (errors * errors) / size) / size;
      masked += change / (2 * texture + change + floor);
      plain += (squaredErrors * squaredErrors) / (size * size);
      blocks++;
    }
  }
  return { plain: Math.sqrt(Math.sqrt(plain / blocks)), masked: masked / blocks };
}

/** The weights were fitted to SSIMULACRA 2, on WebP and AVIF copies of pictures from real sites. */
function distanceOn(background: number, source: Pixels, copy: Pixels): number {
  const planes = (mix: Mix) => [planeOf(source, mix, background), planeOf(copy, mix, background)] as const;
  const errorsAt = ([a, b]: readonly [Plane, Plane], factor: number, floor?: number) =>
    errorsOf(shrink(a, factor), shrink(b, factor), floor);
  const light = planes(LIGHT);
  return (
    0.26 * errorsOf(...light).plain +
    454 * errorsAt(light, 4, 60).masked +
    115 * errorsAt(light, 16, 10).masked +
    0.13 * errorsOf(...planes(RED_GREEN)).plain +
    1.2 * errorsAt(planes(BLUE_YELLOW), 16).plain
  );
}

/** What is transparent may stand on a dark page or a light one. */
const backgroundsOf = ({ data }: Pixels) => (data.some((value, at) => at % 4 === 3 && value < 255) ? [32, 240] : [0]);

/** 0 for equal pictures. About 2.6 where SSIMULACRA 2 gives 80, and 4.7 where it gives 70. */
export const distance = (source: Pixels, copy: Pixels): number =>
  Math.max(...backgroundsOf(source).map((background) => distanceOn(background, source, copy)));

/** A PSNR of 28.6 dB. Beyond it colours wash out, whatever `distance` says. */
export const MOST_SQUARED_ERROR = 90;

/** The mean squared difference of the colours, as they show on grey. */
export function squaredError({ data: source }: Pixels, { data: copy }: Pixels): number {
  let sum = 0;
  for (let at = 0; at < source.length; at += 4) {
    const was = (source[at + 3] ?? 0) / 255;
    const is = (copy[at + 3] ?? 0) / 255;
    for (let colour = at; colour < at + 3; colour++) {
      const error = ((source[colour] ?? 0) - 128) * was - ((copy[colour] ?? 0) - 128) * is;
      sum += error * error;
    }
  }
  return sum / (source.length * 0.75);
}
