import { explanation } from "../parts/explanation.js";
import { QUESTIONS } from "../parts/questions.js";
import { openStatement } from "../parts/statement.js";

export default async function statementWhy(view) {
  const { path, party, tabs } = await openStatement(view, "lines");
  const { fields, blanks } = QUESTIONS.line;
  const asked = Object.fromEntries([...view.query].filter(([name]) => fields.includes(name)));
  const search = new URLSearchParams({ ...blanks, ...asked, party });
  return [tabs, explanation(await view.api.get(`${path}/explain/line?${search}`))];
}
