// Sphinx's own weights, but with the primer and the glossary first and the Python reference last.
var Scorer = {
  score: ([page, , , , score]) => score + ({ "book/primer": 100, "book/glossary": 100, "book/api": -100 }[page] ?? 0),
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
};
