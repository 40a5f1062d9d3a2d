// Mends what Streamlit draws, as it draws it, and the history that it keeps. No element is moved.
window.zapas ??= (() => {
  // The text of these is ours, or a user's.
  const OURS = "[data-testid=stHtml], [data-testid=stVegaLiteChart], code, textarea, style, script";
  const ATTRIBUTES = ["aria-label", "placeholder", "title"];
  const GAP = /\{\w+\}/;
  let shown = [], labels = [];

  function translated(text, words) {
    for (const [english, own] of words) {
      const [start, end] = english.split(GAP);
      if (end === undefined) {
        if (text === english) return own;
      } else if (text.startsWith(start) && text.endsWith(end)) {
        return own.replace(GAP, () => text.slice(start.length, text.length - end.length));
      }
    }
    return text;
  }

  function mend(node) {
    if (node.nodeType === Node.TEXT_NODE) {
      const own = translated(node.data, shown);
      if (own !== node.data && !node.parentElement?.closest(OURS)) node.data = own;
    } else if (node.nodeType === Node.ELEMENT_NODE) {
      for (const name of ATTRIBUTES) change(node, name, text => translated(text, labels));
      // Vega finds a colour bar's gradient by the page's address, which changes with the view.
      change(node, "fill", fill => fill.replace(/^url\(.+#/, "url(#"));
    }
  }

  function change(element, name, mended) {
    const was = element.getAttribute(name);
    if (was && mended(was) !== was) element.setAttribute(name, mended(was));
  }

  function mendAll(root) {
    const walker = document.createTreeWalker(root);
    for (let node = root; node; node = walker.nextNode()) mend(node);
  }

  new MutationObserver(changes => {
    for (const each of changes) {
      mend(each.target);
      each.addedNodes.forEach(mendAll);
    }
  }).observe(document.body, {
    subtree: true, childList: true, characterData: true, attributeFilter: [...ATTRIBUTES, "fill"],
  });

  // On the way to another page, Streamlit first puts the new parameters on the old path. Back
  // would lead there, or to an address with no language, so both give way to what follows them.
  let destination = null, halfway = false;
  document.addEventListener("click", event => {
    const link = event.target.closest?.("[data-testid=stPageLink] a");
    const leaves = link && link.pathname !== location.pathname && !(event.ctrlKey || event.metaKey);
    [destination, halfway] = [leaves ? link.pathname : null, false];
  }, true);
  const push = history.pushState;
  history.pushState = (state, title, address) => {
    const passing = halfway || !new URLSearchParams(location.search).has("lang");
    (passing ? history.replaceState : push).call(history, state, title, address);
    halfway = destination !== null && location.pathname !== destination;
    if (!halfway) destination = null;
  };

  // A text area is sent only when it is left. In a form whose typing is kept, a pause will do.
  let pause;
  document.addEventListener("input", ({target}) => {
    if (!target.matches?.(".st-key-panel-text textarea")) return;
    clearTimeout(pause);
    const keys = {key: "Enter", ctrlKey: true, metaKey: true, bubbles: true};
    pause = setTimeout(() => target.dispatchEvent(new KeyboardEvent("keydown", keys)), 600);
  }, true);

  return {
    speak(language, forTexts, forLabels) {
      document.documentElement.lang = language;
      [shown, labels] = [forTexts, [...forTexts, ...forLabels]];
      mendAll(document.body);
    },
  };
})();
