// The frame around every page: signing in, the menu, the heading and its tabs.

import { HEADINGS, PAGES } from "./pages.js";
import signIn from "./pages/sign-in.js";
import { connect, session } from "./parts/api.js";
import { button, fill, h, link } from "./parts/dom.js";
import { badge, empty, loading, problem } from "./parts/notices.js";

let me = null;
let leaving = new AbortController();

async function show() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const api = connect(signal, () => signOut("The key has been revoked. Ask an admin for another."));
  if (!session.key) return showSignIn();
  // A select that leads to a new page keeps the focus, for the next press of an arrow key.
  const wasChoosing = document.activeElement?.matches("select");
  const main = h("main", { tabindex: -1 }, loading());
  try {
    me ??= await api.get("/keys/me");
    const [path, search] = location.hash.slice(1).split(/\?(.*)/);
    const mine = PAGES.filter((page) => page.roles.includes(me.role));
    if (!path || path === "/") return location.replace(`#${mine[0].route}`);
    fill(document.body, topBar(mine, path), main);
    main.focus({ preventScroll: true });
    scrollTo(0, 0);
    await showPage(main, mine, path, { me, api, signal, query: new URLSearchParams(search) });
    if (wasChoosing) main.querySelector("select")?.focus();
  } catch (error) {
    if (signal.aborted) return;
    if (!main.isConnected) fill(document.body, main);
    (main.querySelector(".loading") ?? main.lastChild).replaceWith(
      h("div", { class: "stack" }, problem(error), h("p", {}, button("Try again", show))),
    );
  }
}

// A page's view has `me`, `api`, `query`, a `signal` that aborts on leaving, and `actions`, the
// place for buttons by the heading, and `entitle`, which replaces the heading. A tab's has `base`
// (such as /runs/ID) and `subject` too, and `retitle`, which takes a newer subject.
async function showPage(main, mine, path, view) {
  const page = PAGES.find(({ route }) => RegExp(`^${route.replace(":id", "[\\w-]+")}$`).test(path));
  if (!mine.includes(page)) {
    document.title = "Gridclear";
    const why = page ? `A key of role ${me.role} cannot open this page.` : "There is no such page.";
    return fill(main, empty(why, link(mine[0].route, `Go to ${mine[0].title}`)));
  }
  const [, kind, id] = path.split("/");
  const isTab = page.route.includes(":id");
  const title = h("div", { class: "title" }, h("h1", {}, page.title));
  const parent = id && mine.find(({ route }) => route === `/${kind}`);
  const crumbs = parent && h("p", { class: "crumbs" }, link(parent.route, parent.title));
  view.actions = h("div", { class: "actions" });
  document.title = `${page.title} · Gridclear`;
  view.entitle = (text) => {
    fill(title, h("h1", {}, text));
    document.title = `${text} · ${document.title}`;
  };
  if (isTab) {
    view.base = `/${kind}/${id}`;
    view.retitle = ({ status, ...subject }) =>
      fill(title, h("h1", {}, HEADINGS[kind](subject)), status && badge(status));
    view.subject = await view.api.get(view.base);
    view.retitle(view.subject);
    crumbs.append(" / ", h("code", {}, id));
    document.title = `${HEADINGS[kind](view.subject)} · ${document.title}`;
  }
  const content = h("div", { class: "stack" }, loading());
  const heading = h("div", { class: "heading" }, title, view.actions);
  fill(main, crumbs, heading, isTab && tabs(mine, page, kind, id), content);
  const { default: render } = await import(`./pages/${page.file}.js`);
  fill(content, await render(view));
}

function tabs(mine, current, kind, id) {
  const pages = mine.filter(({ route }) => route.startsWith(`/${kind}/:id`));
  const links = pages.map((page) => navLink(page.route.replace(":id", id), page, page === current));
  return pages.length > 1 && h("nav", { class: "tabs", "aria-label": "Sections" }, links);
}

function topBar(mine, path) {
  const menu = mine.filter(({ route }) => route.lastIndexOf("/") === 0);
  const links = menu.map((page) => navLink(page.route, page, path.startsWith(page.route)));
  const role = me.sc ? `SC ${me.sc}` : me.role;
  const who = [me.role, me.sc].includes(me.name) ? role : `${me.name} · ${role}`;
  const leave = () => {
    history.replaceState(null, "", location.pathname);
    signOut();
  };
  return h(
    "header",
    {},
    h("a", { class: "brand", href: "#/" }, h("img", { src: "icon.svg", alt: "" }), "Gridclear"),
    h("nav", { "aria-label": "Main" }, links),
    h("div", { class: "who" }, h("span", {}, who), button("Sign out", leave)),
  );
}

function navLink(to, page, isCurrent) {
  return h("a", { href: `#${to}`, "aria-current": isCurrent && "page" }, page.title);
}

function showSignIn(notice) {
  document.title = "Sign in · Gridclear";
  fill(document.body, signIn(show, notice));
  document.querySelector("input").focus();
}

function signOut(notice) {
  leaving.abort();
  session.key = me = null;
  showSignIn(notice);
}

addEventListener("hashchange", show);
show();
