// A number as a person types it. It follows bedlab/exercises/_typed.py, and a test holds them equal.
"use strict";

const TYPED = new RegExp(
  String.raw`^(?<before>\D*?)(?<digits>\d+(?:(?:[.,_']|\s(?=\d{3}))\d+)*|\.\d+)\.?` +
    String.raw`(?:e(?<power>[-+]?\d{1,2}))?(?:\s*/\s*(?<over>[1-9]\d{0,8}))?` +
    String.raw`(?<gap>\s*)(?<word>%|[\p{L}_]*)(?<after>\D*)$`,
  "u",
);

// A comma parts thousands where it can, and is otherwise a decimal comma.
function plainDigits(digits) {
  const spaced = digits.replace(/[_\s]/g, " ");
  const swapped = spaced.replace(/[.,]/g, (mark) => (mark === "." ? "," : "."));
  const number = /^(\d+\.?\d*|\.\d+|[1-9]\d{0,2}([, '])(\d{2,3}\2)*\d{3}(\.\d*)?)$/;
  return [spaced, swapped].find((text) => number.test(text))?.replace(/[, ']/g, "");
}

// Every script's digits run from 0 to 9 in a row.
function westernDigit(digit) {
  let before = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(digit.codePointAt(0) - before - 1))) before++;
  return before % 10;
}

// Null unless the text holds exactly one number. `place` is the power of ten of the last figure of
// a rounded number such as "1.14 bn", and null for one that is written in full.
function readTyped(typed, { scales, units }) {
  const text = typed.slice(0, 200).replace(/([²³])/g, "^$1").normalize("NFKC").toLowerCase().trim()
    .replace(/\p{Nd}/gu, westernDigit).replace(/[−–]/g, "-")
    .replace(/per\s+cent\b|percentage points?/g, "%").replaceAll("+/-", "±");
  const found = TYPED.exec(text)?.groups;
  const digits = found && plainDigits(found.digits);
  if (!digits) return null;
  const powerOf = (word) => (Object.hasOwn(scales, word) ? scales[word] : 0);
  const unitOf = (word) => (Object.hasOwn(units, word) ? units[word] : "");
  let scale = powerOf(found.word);
  let unit = unitOf(found.word);
  const mistyped = found.word && !(found.gap || scale || unit) && found.word.length < 3;
  if (mistyped && !["x", "st", "nd", "rd", "th"].includes(found.word)) return null;
  const second = /^\s+([\p{L}_]{4,})/u.exec(found.after)?.[1];
  if (scale && second) {
    scale += powerOf(second);
    unit = unitOf(second);
  }
  if (found.before.includes("$")) unit ||= "dollars";
  const power = scale + Number(found.power ?? 0);
  const negative = /(^|[\s=:$€£])(-|minus)\s*([$€£]\s*)?$/.test(found.before);
  const isRounded = (scale || unit === "percent") && !found.over;
  return {
    value: (Number(`${digits}e${power}`) / Number(found.over ?? 1)) * (negative ? -1 : 1),
    place: isRounded ? power - (digits.split(".")[1] ?? "").length : null,
    unit,
  };
}

// The number as a judge that counts in `unit` takes it, or null if it names another unit.
function inUnit(typed, unit) {
  if (unit === "share" && (typed.unit === "percent" || (!typed.unit && typed.value > 1))) {
    const value = Number((typed.value / 100).toFixed(14));
    return { value, place: typed.place === null ? null : typed.place - 2 };
  }
  return ["", unit].includes(typed.unit) ? typed : null;
}
