import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { type Draft, oneLine, shorten } from '../../src/core/webview';
import type { Offer } from '../../src/protocol';
import { Worded } from '../parts/controls';
import { consume } from '../parts/keys';

const MOST_SHOWN = 100;

/** All of them until the user types, and then those that hold the typed text, the ones that begin with it first. */
export function offersLike(offers: readonly Offer[], text: string, draft: Draft): Offer[] {
  const typed = text === draft.text ? '' : text.toLowerCase().replace(/^"|"$/g, '');
  const placeOf = (offer: Offer): number => Math.min(1, offer.text.toLowerCase().indexOf(typed));
  const like = offers.filter((offer) => placeOf(offer) >= 0).sort((a, b) => placeOf(a) - placeOf(b));
  return like.every((offer) => offer.text === text) ? [] : like.slice(0, MOST_SHOWN);
}

/** A string's field makes a string of whatever is typed, which cannot cure a schema's complaint about its type. */
export function asOtherType(text: string, draft: Draft, problem = ''): Offer[] {
  const wanted = /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text)
    ? /number|integer/
    : /^(true|false)$/.test(text)
      ? /boolean|true or false/
      : undefined;
  const expected = /(?:Incorrect type\. Expected|must be (?=a number|a whole number|true or false))(.*)/.exec(
    problem,
  )?.[1];
  return !draft.isJson && expected && wanted?.test(expected)
    ? [{ text, isJson: true, note: 'Without quotes, as the schema wants' }]
    : [];
}

/** A number that is typed over a string, in a column of numbers, is most likely meant as one. */
export function asColumnType(text: string, draft: Draft, isOnNumbers: boolean): Offer[] {
  const isNumber =
    isOnNumbers && !draft.isJson && text !== draft.text && /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i.test(text);
  return isNumber
    ? [
        { text, isJson: true, note: 'A number, like the rest of the column' },
        { text, isJson: false, note: 'A string' },
      ]
    : [];
}

function spelled({ text, isJson }: Draft): string {
  return oneLine(shorten(isJson ? text : JSON.stringify(text), 80));
}

interface Props {
  offers: Offer[];
  areKeys: boolean;
  active: number;
  onChoose(offer: Offer): void;
}

/** What a schema allows in a field. The field keeps the keyboard. */
export function OfferList({ offers, areKeys, active, onChoose }: Props): JSX.Element {
  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => list.current?.children[active]?.scrollIntoView({ block: 'nearest' }), [active]);
  return (
    <div
      ref={list}
      id="offers"
      class="completions offers"
      role="listbox"
      tabIndex={-1}
      aria-label={areKeys ? 'Keys' : 'Values'}
      onMouseDown={consume}
    >
      {offers.map((offer, index) => (
        <div
          id={`offer-${index}`}
          role="option"
          aria-selected={index === active}
          title={offer.note}
          onClick={() => onChoose(offer)}
        >
          <span class="text">{areKeys ? oneLine(offer.text) : spelled(offer)}</span>
          {offer.value && <span class="remark">: {spelled(offer.value)}</span>}
          {offer.note && (
            <span class="remark note">
              <Worded text={offer.note} />
            </span>
          )}
        </div>
      ))}
    </div>
  );
}
