import { Component, type ReactNode } from "react";
import { messageOf } from "../../problems/index.ts";

export class ErrorBoundary extends Component<{ children: ReactNode }, { failure?: string }> {
  override state: { failure?: string } = {};

  static getDerivedStateFromError(error: unknown) {
    return { failure: messageOf(error) };
  }

  override render() {
    if (this.state.failure === undefined) return this.props.children;
    return (
      <p className="empty" role="alert">
        This part of the report cannot be shown: {this.state.failure}{" "}
        <button type="button" className="more" onClick={() => this.setState({ failure: undefined })}>
          Try again
        </button>
      </p>
    );
  }
}
