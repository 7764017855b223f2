import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { type Draft, oneLine, shorten } from '../../src/core/webview';
import type { Offer } from '../../src/protocol';
import { TextWithCode } from '../shared/controls';
import { consume } from '../shared/keys';

/**
 * The inline editor's completions ("offers"): keys and values that a schema allows, and the choice to enter the typed
 * text as a number or a boolean instead of a string.
 */

const MAX_SHOWN_OFFERS = 100;

/** Returns all offers until the user types, and then those that contain the typed text, with prefix matches first. */
export function filterOffers(offers: readonly Offer[], text: string, draft: Draft): Offer[] {
  const typed = text === draft.text ? '' : text.toLowerCase().replace(/^"|"$/g, '');
  const placeOf = (offer: Offer): number => Math.min(1, offer.text.toLowerCase().indexOf(typed));
  const like = offers.filter((offer) => placeOf(offer) >= 0).sort((a, b) => placeOf(a) - placeOf(b));
  return like.every((offer) => offer.text === text) ? [] : like.slice(0, MAX_SHOWN_OFFERS);
}

function formatOffer({ text, isJson }: Draft): string {
  return oneLine(shorten(isJson ? text : JSON.stringify(text), 80));
}

interface Props {
  offers: Offer[];
  areKeys: boolean;
  active: number;
  onChoose(offer: Offer): void;
}

/** The drop-down list of offers. The keyboard focus stays in the field. */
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
          <span class="text">{areKeys ? oneLine(offer.text) : formatOffer(offer)}</span>
          {offer.value && <span class="remark">: {formatOffer(offer.value)}</span>}
          {offer.note && (
            <span class="remark note">
              <TextWithCode text={offer.note} />
            </span>
          )}
        </div>
      ))}
    </div>
  );
}
