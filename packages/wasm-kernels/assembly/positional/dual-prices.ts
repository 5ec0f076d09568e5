import { getF64, getI32, greater, lesser, row64, setF64 } from '../access';

export function stepPrices(
  clients: i32,
  sites: i32,
  rowStart: usize,
  rowSite: usize,
  rowCost: usize,
  caps: usize,
  floors: usize,
  openness: usize,
  rate: f64,
  steps: usize,
  prices: usize,
  loads: usize,
): f64 {
  memory.fill(loads, 0, (sites as usize) << 4);
  let total: f64 = 0;
  for (let j = 0; j < clients; j++) {
    const from = getI32(rowStart, j);
    const to = getI32(rowStart, j + 1);
    const step = getF64(steps, j);
    // Each site that the price passes pulls it back by its openness.
    let price = getF64(prices, j) + step;
    let passed = getF64(rowCost, from);
    let partlyOpen = 0;
    let end = from;
    for (; end < to && getF64(rowCost, end) < price; end++) {
      const open = getF64(openness, getI32(rowSite, end));
      passed = getF64(rowCost, end);
      price -= step * open;
      partlyOpen += i32(open > 0);
    }
    price = lesser(greater(price, passed), getF64(caps, j));
    const stake = price - getF64(rowCost, from) + getF64(floors, j);
    setF64(prices, j, price);
    const crowding = sqrt((partlyOpen + 1) as f64);
    setF64(steps, j, (rate * stake) / crowding);
    total += price;

    const offer = f64x2(price, stake * crowding);
    for (let at = from; at < end; at++) {
      const load = row64(loads, getI32(rowSite, at), 2);
      const own = f64x2.sub(offer, v128.load64_zero(row64(rowCost, at, 1)));
      v128.store(load, f64x2.add(v128.load(load), own));
    }
  }
  return total;
}
