"use strict";
// A value is an object keyed by type indices. A coercion takes the code under it as a thunk.
const once = (run) => {
  let value;
  return () => (value ??= run());
};
const join = (left, right) => ({ ...right, ...left });
const fix = (body) => body(() => fix(body));
const call = (record, argument) => {
  const fields = Object.values(record);
  if (fields.length === 0) return {};
  if (fields.length > 1) throw new Error("not one function");
  return fields[0](argument());
};
const identity = (code) => code();
const clear = () => ({});
const becard = (keys, input, result) => (code) => {
  const wrapper = (x) => result(once(() => call(code(), () => input(() => x))));
  return Object.fromEntries(keys.map((key) => [key, wrapper]));
};
const project = (keys) => (code) => {
  const record = code();
  const missing = keys.find((key) => !(key in record));
  if (missing) throw new Error(`no key ${missing}`);
  return Object.fromEntries(keys.map((key) => [key, record[key]]));
};
const append = (left, right) => (code) => join(left(code), right(code));
const compose = (second, first) => (code) => {
  const record = first(code);
  return second(() => record);
};
const show = (record) => {
  const text = (field) => {
    if (typeof field === "function") return '"function"';
    return typeof field === "bigint" ? String(field) : JSON.stringify(field);
  };
  const fields = Object.entries(record).map(([key, field]) => `"${key}": ${text(field)}`);
  return `{${fields.sort().join(", ")}}`;
};
