export function hasMarker(body: string | null | undefined): boolean {
  return body?.includes('<!-- upgrade-kit:') ?? false;
}
