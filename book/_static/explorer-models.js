/* The explorers' mathematics. Each model takes the data that its notebook wrote and the controls'
   values, and returns its results, a sentence, a caption and a chart. Browser tests hold the results equal to
   paperlib's. */
"use strict";

window.explorerModels = (() => {
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
  const range = (count, at = (i) => i) => Array.from({ length: count }, (_, i) => at(i));
  const clamp = (value) => Math.min(Math.max(value, 0), 1);
  const percent = (share, places = 1) => `${(100 * share).toFixed(places)}%`;
  const yearsInWords = (count) => `${count} ${count === 1 ? "year" : "years"}`;

  const middles = (edges) => edges.slice(1).map((end, i) => (edges[i] + end) / 2);
  const above = (edges, age) => edges.slice(1).map((end, i) => clamp((end - age) / (end - edges[i])));
  const discounted = (edges, births, r) => middles(edges).map((a, i) => births[i] * Math.exp(-r * a));

  function lotkaRoot(edges, births) {
    if (sum(births) <= 0) return -Infinity;
    let r = 0;
    for (let step = 0; step < 30; step++) {
      const terms = discounted(edges, births, r);
      r += (Math.log(sum(terms)) * sum(terms)) / dot(terms, middles(edges));
    }
    return r;
  }

  /* Read seven rates as pasted from a spreadsheet or typed, with either decimal mark. */
  function pastedRates(text) {
    let parts = text.trim().split(/,?[\s;]+/).filter(Boolean);
    if (parts.length !== 7) parts = text.split(/[\s;,]+/).filter(Boolean);
    const wrong = parts.find((part) => !/^(\d+[.,]?\d*|[.,]\d+)$/.test(part));
    if (wrong) throw new RangeError(`“${wrong}” is not a rate. Give numbers of 0 or more.`);
    if (parts.length !== 7) throw new RangeError(`Give seven rates; there are ${parts.length}.`);
    const given = parts.map((part) => Number(part.replace(",", ".")));
    if (Math.abs(sum(given) - 100) <= 1) {
      throw new RangeError("These add up to 100, so are a percentage distribution, not rates.");
    }
    const scale = Math.max(...given) > 1 ? 1000 : 1;
    const tfr = (5 * sum(given)) / scale;
    if (tfr < 0.35 || tfr > 15) {
      throw new RangeError(`These make ${tfr.toFixed(2)} births a woman. Check their unit.`);
    }
    const note =
      ` Your rates are read as births per ${scale > 1 ? "1,000 women" : "woman"} ` +
      `(${tfr.toFixed(2)} in a lifetime), with this chapter's mortality and 1.05 boys per girl.`;
    return { rates: given.map((rate) => rate / scale), note };
  }

  function policy(data, { target, start, stopping, after, restarting = 0, pause = 0, rates }) {
    const own = rates.trim() ? pastedRates(rates) : null;
    const edges = own ? data.pastedEdges : data.edges;
    const births = own ? own.rates.map((rate, i) => rate * data.daughtersPerRate[i]) : data.births;
    const terms = discounted(edges, births, target);

    const returning = Math.min(restarting, stopping);

    /* The share of each age group who have stopped, and not started again. */
    function lapsed(age, leaving, back) {
      const restarted = above(edges, age + after + pause);
      return above(edges, age + after).map((stopped, i) => leaving * stopped - back * restarted[i]);
    }

    function needed(age, leaving, back) {
      if (sum(terms) <= 1) return { status: "already met", share: 0 };
      const excess = sum(terms) - 1 + dot(terms, lapsed(age, leaving, back));
      const share = excess / dot(terms, above(edges, age));
      if (share > 1) return { status: "out of reach", share: NaN };
      if (share < leaving) return { status: "met at the least share", share: leaving };
      return { status: "reachable", share };
    }

    const { status, share } = needed(start, stopping, returning);
    const [users, stopped] = [above(edges, start), lapsed(start, stopping, returning)];
    const lowest = lotkaRoot(edges, births.map((b, i) => b * (1 - users[i] + stopped[i])));
    const r = lotkaRoot(edges, births);
    const steady = stopping > 0 ? ` If no one stopped, ${percent(needed(start, 0, 0).share)} would do.` : "";
    const sentences = {
      reachable: `${percent(share)} of women must start at ${start}.${steady}`,
      "already met": "The target is already met.",
      "met at the least share": `${percent(share)} must start for so many to stop, and that passes the target.`,
      "out of reach": `Out of reach: if every woman started, r would be ${lowest.toFixed(4)}.`,
    };
    const ages = range(101, (i) => 15 + i / 4);
    const curve = (leaving, back) => ages.map((age) => [age, 100 * needed(age, leaving, back).share]);
    const lines = { "No one stops": curve(0, 0), [`${percent(stopping, 0)} of women stop`]: curve(stopping, 0) };
    if (returning > 0) lines[`And ${percent(returning, 0)} restart`] = curve(stopping, returning);
    const capped = restarting > stopping ? ` Only those who stopped can restart, so ${percent(returning, 0)} do.` : "";
    return {
      results: { status, share, lowest, r },
      answer: `${sentences[status]} Without a policy, r is ${r.toFixed(4)}.${capped}${own ? own.note : ""}`,
      caption:
        `Women who must start at each age, for growth of at most ${percent(target, 2)} a year. ` +
        "A curve ends where even all women would not be enough.",
      x: "Age at which users start (years)",
      y: "Women who must start (%)",
      top: 100,
      lines,
      point: [start, 100 * share],
    };
  }

  function sterilisation(wives, { rate, first, waived, years }) {
    const pool = wives.eligible.map((z, i) => (wives.age[i] >= first ? z + waived * (1 - z) : 0));
    const perThousand = wives.married_share.map((share) => 1000 * wives.married_per_person * share);
    const births = perThousand.map((n, i) => n * wives.marital_fertility[i] * wives.birth_correction);

    /* Eligibility rises with age in these data, so the available are the eligible less the sterilised. */
    function programme(length, operations) {
      let sterilised = pool.map(() => 0);
      return range(length + 1, () => {
        const birthRate = sum(births) - dot(births, sterilised);
        const available = pool.map((z, i) => z - sterilised[i]);
        const share = operations > 0 ? Math.min(1, operations / dot(available, perThousand)) : 0;
        sterilised = [0, ...sterilised.map((done, i) => done + share * available[i]).slice(0, -1)];
        return birthRate;
      });
    }

    const path = programme(years, rate);
    const floor = programme(1, Infinity)[1];
    const drop = 1 - path[years] / path[0];
    return {
      results: { birthRate: path[years], drop, floor },
      answer:
        `After ${yearsInWords(years)} the birth rate is ${path[years].toFixed(1)}, a drop of ` +
        `${percent(drop)}. The floor is ${floor.toFixed(1)}.`,
      caption:
        `The birth rate under ${rate} operations per 1,000 people a year from age ${first}, ` +
        (waived ? `with ${percent(waived, 0)} of the ineligible admitted, ` : "") +
        "and the floor below which it cannot fall.",
      x: "Years since the start",
      y: "Births per 1,000 people",
      lines: {
        "With the programme": path.map((value, t) => [t, value]),
        "The floor": [[0, floor], [years, floor]],
      },
      point: [years, path[years]],
    };
  }

  function couples(data, values) {
    const covered = data.couples.map((n, i) => (n * values[`p${i}`]) / 100);
    const plain = sum(covered) / sum(data.couples);
    const standard = dot(covered, data.fertility) / dot(data.couples, data.fertility);
    // Acceptors cannot have more births than their whole group, nor leave the others more than one a year.
    const asked = covered.map((n, i) => values.beta * n * data.fertility[i]);
    const prevented = asked.map((births, i) => {
      const ofGroup = data.couples[i] * data.fertility[i];
      return Math.min(Math.max(births, ofGroup - (data.couples[i] - covered[i])), ofGroup);
    });
    const fall = sum(prevented) / dot(data.couples, data.fertility);
    const isLimited = prevented.some((births, i) => Math.abs(births - asked[i]) > 1e-6);
    return {
      results: { plain, standard, fall, isLimited },
      answer:
        `${percent(plain)} of couples are protected, and births fall by ${percent(fall)}.` +
        (isLimited ? " Where nearly all are protected, acceptors cannot differ so much from their group, so β is held nearer 1." : ""),
      caption: `The plain index and the standard index, beside the fall in births with β ${isLimited ? "as near as it can be to" : "="} ${values.beta}.`,
      y: "Per cent",
      bars: { "Plain index": 100 * plain, "Standard index": 100 * standard, "Fall in births": 100 * fall },
    };
  }

  function projection({ edges, births, lived }, { r, years }) {
    const step = 0.25;
    const terms = discounted(edges, births, r);
    const replacement = terms.map((term) => term / sum(terms));
    const from = (age) => dot(replacement, above(edges, age));
    const kernel = lived.map((_, i) => from(i * step) - from((i + 1) * step));
    const lagged = kernel.map((share, i) => (share + (kernel[i + 1] ?? 0)) / 2);
    const past = lived.length;
    const born = range(past, (i) => Math.exp(r * step * (i - past + 0.5)));
    const before = (weights, now) => sum(weights.map((weight, i) => weight * born[now - 1 - i]));
    const steps = years / step;
    for (let now = past; now <= past + steps; now++) born.push(before(lagged, now));
    const size = range(steps + 1, (i) => [i * step, before(lived, past + i) / before(lived, past)]);
    const nrr = sum(births) / sum(terms);
    return {
      results: { size: size[steps][1], nrr },
      answer:
        `At r = ${r}, R₀ is ${nrr.toFixed(2)} before a gradual change. After ${years} years the ` +
        `population is ${size[steps][1].toFixed(3)} times its first size.`,
      caption: `Births and population after a change to replacement fertility, from growth of ${percent(r, 2)} a year.`,
      x: "Years since the change",
      y: "Relative to the start",
      lines: {
        Population: size,
        Births: [[0, 1], ...range(steps, (i) => [(i + 0.5) * step, born[past + i]])],
      },
      point: size[steps],
    };
  }

  return { policy, sterilisation, couples, projection };
})();
