const { SaxesParser } = require('saxes');

/** Parses with a strict, independent parser. An element is { name, namespace, attributes, children, text }. */
function parseXml(xml) {
  const open = [{ children: [], text: '' }];
  const parser = new SaxesParser({ xmlns: true });
  parser.on('opentag', ({ name, uri, attributes }) => {
    const values = Object.fromEntries(Object.values(attributes).map((each) => [each.name, each.value]));
    const element = { name, namespace: uri, attributes: values, children: [], text: '' };
    open.at(-1).children.push(element);
    open.push(element);
  });
  parser.on('text', (text) => (open.at(-1).text += text));
  parser.on('closetag', () => {
    const element = open.pop();
    if (element.children.length > 0) element.text = element.text.trim();
  });
  parser.write(xml).close();
  return open[0].children[0];
}

module.exports = { parseXml };
