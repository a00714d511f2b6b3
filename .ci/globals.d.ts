// Leaflet, which the page loads before our scripts.
declare const L: any;
