// Ranks the results of the site's search. A guide comes before an entry of the API, and a word in a
// heading counts for more than one in the text.
var Scorer = {
  score: ([page, title, , , score]) => {
    const words = (new URLSearchParams(location.search).get("q") ?? "").toLowerCase().split(/\s+/);
    const names = (text) => words.every((word) => text.toLowerCase().includes(word.replace(/e?s$|[ey]$/, "")));
    const isGuide = page.startsWith("how-to/") && page !== "how-to/index";
    const isProse = isGuide || page.startsWith("explanation/");
    return score + 100 * isGuide + 200 * (isProse && score >= Scorer.title) + 300 * (isProse && names(`${page} ${title}`));
  },
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
};
