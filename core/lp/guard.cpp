#include "core/lp/guard.hpp"

#include <algorithm>
#include <array>
#include <csetjmp>
#include <map>
#include <mutex>
#include <span>
#include <string_view>
#include <vector>

#include <Clp_C_Interface.h>
#include <CoinError.hpp>
#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

namespace nasp {
namespace {

using Address = Elf64_Addr;
static_assert(sizeof(Address) == sizeof(void*), "the tables read here are those of 64-bit ELF");

template <class T>
T* at(Address address) {
  return reinterpret_cast<T*>(address);  // NOLINT(performance-no-int-to-ptr): the loader gives numbers
}

/// A program or library in memory.
class Module {
 public:
  explicit Module(const dl_phdr_info& info)
      : name_(info.dlpi_name), base_(info.dlpi_addr), segments_(info.dlpi_phdr, info.dlpi_phnum) {}

  /// Whether it is one of COIN-OR's libraries, or has Clp linked into it.
  [[nodiscard]] bool is_coin() const {
    constexpr std::array stems{"/libClp", "/libCbc", "/libCgl", "/libOsi", "/libCoin"};
    const auto in_name = [&](const char* stem) { return name_.find(stem) != std::string_view::npos; };
    return std::any_of(stems.begin(), stems.end(), in_name) ||
           segment_of(PT_LOAD, reinterpret_cast<Address>(&Clp_Version)) != nullptr;
  }

  void redirect(std::string_view name, void* replacement) const {
    std::map<Elf64_Sxword, Address> tags;
    for (const Elf64_Phdr& segment : segments_) {
      if (segment.p_type != PT_DYNAMIC) continue;
      for (const auto* entry = at<Elf64_Dyn>(base_ + segment.p_vaddr); entry->d_tag != DT_NULL; ++entry)
        tags[entry->d_tag] = entry->d_un.d_ptr;
    }
    // Some loaders have added the base to these addresses already.
    const auto table = [&](Elf64_Sxword tag) { return tags[tag] + (tags[tag] < base_ ? base_ : 0); };
    const auto* symbols = at<Elf64_Sym>(table(DT_SYMTAB));
    const auto* names = at<char>(table(DT_STRTAB));
    for (const auto& [start, bytes] : {std::pair(DT_JMPREL, DT_PLTRELSZ), std::pair(DT_RELA, DT_RELASZ)}) {
      for (const Elf64_Rela& slot :
           std::span(at<Elf64_Rela>(table(start)), tags[bytes] / sizeof(Elf64_Rela))) {
        if (name == names + symbols[ELF64_R_SYM(slot.r_info)].st_name)
          write(base_ + slot.r_offset, replacement);
      }
    }
  }

 private:
  [[nodiscard]] const Elf64_Phdr* segment_of(Elf64_Word type, Address address) const {
    for (const Elf64_Phdr& segment : segments_) {
      if (segment.p_type == type && address - base_ - segment.p_vaddr < segment.p_memsz) return &segment;
    }
    return nullptr;
  }

  void write(Address slot, void* value) const {
    const auto page_size = static_cast<Address>(sysconf(_SC_PAGESIZE));
    const Address page = slot / page_size * page_size;
    // The loader has made a page read-only if it ends within this segment.
    const bool read_only = segment_of(PT_GNU_RELRO, page + page_size - 1) != nullptr;
    if (read_only && mprotect(at<void>(page), page_size, PROT_READ | PROT_WRITE) != 0) return;
    *at<void*>(slot) = value;
    if (read_only) mprotect(at<void>(page), page_size, PROT_READ);
  }

  std::string_view name_;
  Address base_;
  std::span<const Elf64_Phdr> segments_;
};

thread_local std::jmp_buf* escape = nullptr;

void (*system_assert_fail)(const char*, const char*, unsigned, const char*) = nullptr;
void (*system_abort)() = nullptr;

// An exception cannot leave these, as the compiler takes it that none does.
void on_assertion(const char* assertion, const char* file, unsigned line, const char* function) {
  if (escape != nullptr) std::longjmp(*escape, 1);
  system_assert_fail(assertion, file, line, function);
}

void on_abort() {
  if (escape != nullptr) std::longjmp(*escape, 1);
  system_abort();
}

/// Makes Clp, Cbc and their support libraries call those two, by rewriting their tables of imports.
///
/// Defining the C library's functions ourselves would be simpler, but has no effect in a module that a
/// program such as Python loads, and would take the functions from that program.
void redirect_imports() {
  system_assert_fail = reinterpret_cast<decltype(system_assert_fail)>(dlsym(RTLD_DEFAULT, "__assert_fail"));
  system_abort = reinterpret_cast<decltype(system_abort)>(dlsym(RTLD_DEFAULT, "abort"));
  const auto redirect = [](dl_phdr_info* info, std::size_t /*size*/, void* /*data*/) {
    if (const Module module(*info); module.is_coin()) {
      module.redirect("__assert_fail", reinterpret_cast<void*>(&on_assertion));
      module.redirect("abort", reinterpret_cast<void*>(&on_abort));
    }
    return 0;
  };
  dl_iterate_phdr(redirect, nullptr);
}

}  // namespace

bool guarded(const std::function<void()>& call) {
  static std::once_flag redirected;
  std::call_once(redirected, redirect_imports);
  std::jmp_buf here;
  if (setjmp(here) != 0) {
    escape = nullptr;
    return false;
  }
  escape = &here;
  try {
    call();
  } catch (const CoinError&) {
    escape = nullptr;
    return false;
  } catch (...) {
    escape = nullptr;
    throw;
  }
  escape = nullptr;
  return true;
}

void abandon(const void* model) {
  // The list tells a leak checker that this is meant.
  static auto& abandoned = *new std::vector<const void*>;
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  abandoned.push_back(model);
}

}  // namespace nasp
