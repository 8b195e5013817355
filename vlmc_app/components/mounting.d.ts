/** What Streamlit hands to a component's default export. The view stays on its host from one rerun to the next. */
export interface Mounting<Data, Kept> {
  parentElement: HTMLElement & Partial<Kept>;
  data: Data;
  setStateValue(name: string, value: unknown): void;
  setTriggerValue(name: string, value: unknown): void;
}
