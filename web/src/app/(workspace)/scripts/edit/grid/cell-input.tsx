import type { Suggestion, Suggestions } from "@tarpon/shared/matrix/assist";
import { MAX_CELL_LENGTH, textAt } from "@tarpon/shared/matrix/draft";
import { type FocusEvent, type KeyboardEvent, use, useEffect, useLayoutEffect, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { assistantFor } from "../assistant/client.ts";
import { SetupContext, useEditorState, useStore } from "../state/context.ts";
import type { Edit } from "../state/store.ts";
import { chordOf, DIRECTIONS } from "./keys.ts";
import { LIST_ID, optionId, SuggestionList } from "./suggestion-list.tsx";

const LOOKS = {
  cell: "absolute top-0 left-0 max-h-60 min-h-full min-w-full max-w-xl bg-raised px-1.5 py-0.5 font-normal text-ink not-italic shadow-float outline-2 outline-accent -outline-offset-2",
  bar: "absolute inset-x-0 top-0 z-6 h-7 overflow-hidden bg-page px-2.5 py-1 font-mono text-xs -outline-offset-2 focus:h-auto focus:max-h-60 focus:min-h-7 focus:overflow-auto",
};

/** Suggestions for the text as it was when they were asked for. */
type Offer = Suggestions & { text: string; active: number };

/** The box in which a cell is typed, over the cell or in the bar above the grid. */
export function CellInput({ place }: { place: Edit["place"] }) {
  const store = useStore();
  const setup = use(SetupContext);
  const box = useRef<HTMLTextAreaElement>(null);
  const edit = useEditorState((state) => state.edit);
  const text = useEditorState(({ edit, layout, selection }) => edit?.text ?? textAt(layout.draft, selection.cursor));
  const isActive = edit?.place === place;
  const [offer, setOffer] = useState<Offer>();
  const shown = isActive && offer?.options.length ? offer : undefined;
  const wantsOffer = isActive && (edit.isTouched || edit.suggests) ? edit : undefined;

  useLayoutEffect(() => {
    const element = box.current;
    if (place !== "cell" || !element) return;
    element.focus({ preventScroll: true });
    element.setSelectionRange(store.state.edit?.selectsAll ? 0 : element.value.length, element.value.length);
    // However the edit ends, as by a save, the keyboard stays with the grid.
    return () => {
      if (document.activeElement === element) store.view?.focus();
    };
  }, [place, store]);

  useEffect(() => {
    if (!wantsOffer || !setup) return setOffer(undefined);
    let isWanted = true;
    const { text } = wantsOffer;
    const request = { ...store.state.selection.cursor, text, caret: box.current?.selectionStart ?? text.length };
    assistantFor(store.draft, setup)("complete", request).then(
      (found) => {
        const isDone = found.options.length === 1 && found.isWholeCell && found.options[0]?.label === text;
        if (isWanted) setOffer(isDone ? undefined : { ...found, text, active: found.prefersFirst ? 0 : -1 });
      },
      // The check of the matrix reports a worker that has failed.
      () => setOffer(undefined),
    );
    return () => {
      isWanted = false;
    };
  }, [wantsOffer, setup, store]);

  function write(typed: string, caret: number) {
    flushSync(() => {
      // The caret must be in place before the next suggestions are asked for.
      if (box.current) Object.assign(box.current, { value: typed, selectionStart: caret, selectionEnd: caret });
      store.type(typed, place);
    });
  }

  function take({ from, to, text: typed }: Offer, { label, insert = label, caret = insert.length }: Suggestion) {
    write(typed.slice(0, from) + insert + typed.slice(to), from + caret);
  }

  function leave(then: () => void) {
    then();
    store.view?.focus();
  }

  /** Whether the key was the list's. A whole value lets Enter and Tab go on to leave the cell. */
  function onListKey(chord: string, list: Offer): boolean {
    const { options, active } = list;
    const option = list.text === text ? options[active] : undefined;
    if (chord === "Down") setOffer({ ...list, active: (active + 1) % options.length });
    else if (chord === "Up") setOffer({ ...list, active: (active <= 0 ? options.length : active) - 1 });
    else if (chord === "Escape") setOffer(undefined);
    else if ((chord === "Enter" || chord === "Tab") && option) {
      take(list, option);
      return !list.isWholeCell && store.state.edit?.text !== text;
    } else return false;
    return true;
  }

  function onCellKey(event: KeyboardEvent<HTMLTextAreaElement>, typesOver: boolean): boolean {
    const chord = chordOf(event);
    const { selectionStart, selectionEnd } = event.currentTarget;
    const direction = typesOver && !chord.includes("+") && DIRECTIONS[event.key];
    if (direction) leave(() => store.move(direction));
    else if (chord === "Enter" || chord === "Shift+Enter") leave(() => store.enter(event.shiftKey));
    else if (chord === "Tab" || chord === "Shift+Tab") leave(() => store.tab(event.shiftKey));
    else if (chord === "Escape") leave(() => store.set({ edit: undefined }));
    else if (chord === "Alt+Enter" && !store.readOnly)
      write(`${text.slice(0, selectionStart)}\n${text.slice(selectionEnd)}`, selectionStart + 1);
    else if (chord === "Ctrl+Space") store.beginEdit({ place, suggests: true });
    else if (chord === "F2") store.beginEdit({ place, typesOver: !typesOver });
    else return false;
    return true;
  }

  function onKeyDown(event: KeyboardEvent<HTMLTextAreaElement>) {
    if (event.nativeEvent.isComposing) return;
    // Passing through the bar by Tab is not an edit.
    if (place === "bar" && !edit?.isTouched && event.key === "Tab" && !shown) return;
    if (/^(?:ArrowLeft|ArrowRight|Home|End)$/.test(event.key)) setOffer(undefined);
    if ((shown && onListKey(chordOf(event), shown)) || onCellKey(event, edit?.typesOver ?? false))
      event.preventDefault();
  }

  /** The edit goes on in the other box, and while another window or a closing menu has the focus. */
  function onBlur({ relatedTarget }: FocusEvent) {
    const staysOpen = !document.hasFocus() || relatedTarget?.matches("[data-cell-input], [role=menu], [role=menuitem]");
    if (!staysOpen && store.state.edit?.place === place) store.settle();
  }

  return (
    <>
      <textarea
        ref={box}
        data-cell-input
        role="combobox"
        aria-label={place === "cell" ? "Cell" : "Contents of the cell"}
        aria-autocomplete="list"
        aria-expanded={shown !== undefined}
        aria-controls={shown && LIST_ID}
        aria-activedescendant={shown && shown.active >= 0 ? optionId(shown.active) : undefined}
        rows={1}
        spellCheck={false}
        autoCapitalize="off"
        maxLength={MAX_CELL_LENGTH}
        readOnly={store.readOnly}
        value={text}
        className={`field-sizing-content select-text resize-none whitespace-pre-wrap leading-5 ${LOOKS[place]} ${place === "bar" ? "w-full" : "w-max"}`}
        onFocus={() => place === "bar" && store.beginEdit({ place })}
        onChange={({ currentTarget }) => store.type(currentTarget.value, place)}
        onKeyDown={onKeyDown}
        onBlur={onBlur}
        onMouseDown={() => setOffer(undefined)}
        onContextMenu={(event) => event.stopPropagation()}
      />
      {shown && box.current && (
        <SuggestionList
          anchor={box.current}
          options={shown.options}
          active={shown.active}
          onTake={(option) => take(shown, option)}
        />
      )}
    </>
  );
}
