// The program's operator new. A solve of a small game spends a quarter of its time on short-lived vectors,
// and the C library keeps only seven free blocks of a size at hand. This keeps more, on each thread. They all
// come from malloc, so any may also go back to it.

#include <array>
#include <cstdlib>
#include <new>

namespace {

struct FreeBlock {
  FreeBlock* next;
};

struct FreeList {
  FreeBlock* first;
  unsigned count;
};

constexpr unsigned most_kept = 512;
/// List k has blocks of 16 * k + 8 bytes, which is what malloc gives anyway. They hold 4 MB at most.
thread_local std::array<FreeList, 32> lists{};

std::size_t list_of(std::size_t bytes) { return bytes / 16 + (bytes % 16 > 8 ? 1 : 0); }

}  // namespace

void* operator new(std::size_t bytes) {
  const std::size_t k = list_of(bytes);
  if (k < lists.size() && lists[k].first != nullptr) {
    FreeBlock* block = lists[k].first;
    lists[k] = {block->next, lists[k].count - 1};
    return block;
  }
  if (void* block = std::malloc(k < lists.size() ? 16 * k + 8 : bytes)) return block;
  throw std::bad_alloc();
}

void operator delete(void* block) noexcept { std::free(block); }

void operator delete(void* block, std::size_t bytes) noexcept {
  const std::size_t k = list_of(bytes);
  if (block == nullptr || k >= lists.size() || lists[k].count == most_kept) return std::free(block);
  lists[k] = {new (block) FreeBlock{lists[k].first}, lists[k].count + 1};
}
