/** `compute`, run once for each subject. The result is shared, so callers must not change it. */
export function memo<Subject extends object, Result>(
  compute: (subject: Subject) => Result,
): (subject: Subject) => Result {
  const known = new WeakMap<Subject, Result>();
  return (subject) => {
    if (!known.has(subject)) known.set(subject, compute(subject));
    return known.get(subject) as Result;
  };
}

/** The values of the texts that were last asked for, up to a total length. */
export class RecentTexts<Value> {
  private readonly values = new Map<string, Value>();
  private length = 0;

  constructor(private readonly maxLength: number) {}

  get(text: string, compute: () => Value): Value {
    const isKnown = this.values.has(text);
    const value = isKnown ? (this.values.get(text) as Value) : compute();
    if (isKnown) this.values.delete(text);
    else this.length += text.length;
    this.values.set(text, value);
    for (const oldest of this.values.keys()) {
      if (this.length <= this.maxLength) break;
      this.values.delete(oldest);
      this.length -= oldest.length;
    }
    return value;
  }
}
