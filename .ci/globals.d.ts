// Leaflet, which the page loads before our scripts.
declare const L: any;
// What browser_component() puts in front of a script.
declare function deviceToken(): string;
declare function chartIn(parent: HTMLElement): HTMLElement;
declare function plot(box: HTMLElement, figure: object): void;
